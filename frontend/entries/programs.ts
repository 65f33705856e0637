import "../programs/programs.css";

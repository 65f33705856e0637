import "../courses/stacked.css";
import "../programs/programs.css";

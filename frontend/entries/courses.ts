import "../courses/courses.css";
import { followChoices, refuseLargeFiles } from "../courses/importing";

refuseLargeFiles();
followChoices();

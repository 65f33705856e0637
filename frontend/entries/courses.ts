import "../courses/courses.css";
import "../courses/results.css";
import { followChoices, refuseLargeFiles } from "../courses/importing";

refuseLargeFiles();
followChoices();

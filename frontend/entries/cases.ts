import "../cases/cases.css";
import { enhanceEditor } from "../cases/editor";

enhanceEditor();

import "../styles/site.css";
import { addBehaviours } from "../lib/behaviours";
import { explainTerms } from "../lib/explanations";

addBehaviours();
explainTerms();

import { duration } from "../lib/time";
import { type Desk, usePlayed } from "./desk";

/** The real time left until `at`, which is a value of the game's `played`. */
export function Deadline({ desk, at }: { desk: Desk; at: number }) {
  return (
    <strong class="num" role="timer">
      {duration(at - usePlayed(desk))}
    </strong>
  );
}

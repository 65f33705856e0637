/** Who is on the roster and has not entered the game. */
import { Dialog } from "../lib/parts";

export function Absent({ names, onClose }: { names: string[]; onClose: () => void }) {
  return (
    <Dialog title="On the roster, but not in this game" onClose={onClose}>
      <p class="muted">
        Somebody who typed their name counts as a guest, and stays on this list until you match them under the
        course's People.
      </p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <ul class="absent" tabIndex={0} aria-label="Absent">
        {names.map((name, place) => (
          <li key={place}>{name}</li>
        ))}
      </ul>
      <button type="button" class="button" onClick={onClose}>
        Close
      </button>
    </Dialog>
  );
}

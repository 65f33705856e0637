import { RuleLink } from "../lib/parts";
import type { Reason } from "./payloads";

/** A reason's sentence, and a link to its rule. */
export function Why({ reason }: { reason?: Partial<Reason> | null }) {
  if (!reason) return null;
  return (
    <>
      {reason.message} <RuleLink rule={reason.rule} link={reason.rule_link} />
    </>
  );
}

import type { Callable, Member } from "../../../protocol/boundary.js";

/**
 * Keeps the members whose exports are still in the binary. A transform or a pass may have removed
 * some.
 */
export function remainingMembers(members: Member[], has: (name: string) => boolean): Member[] {
  return members.flatMap((whole): Member | [] => {
    const member = { ...whole, members: remainingMembers(whole.members, has) };
    switch (member.kind) {
      case "function":
        return remainingCall(member.call, has) ? member : [];
      case "global":
      case "field":
        return has(member.export) ? member : [];
      case "accessor": {
        const [get, set] = [member.get, member.set].map((call) => remainingCall(call, has));
        return get || set ? { ...member, get, set } : [];
      }
      case "enum": {
        const kept = member.values.filter(
          ({ value }) => typeof value === "number" || has(value.export),
        );
        return { ...member, values: kept };
      }
      default:
        return member;
    }
  });
}

export function remainingCall(
  call: Callable | undefined,
  has: (name: string) => boolean,
): Callable | undefined {
  return call && has(call.export) ? call : undefined;
}

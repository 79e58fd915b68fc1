"""Check a campaign's log, going by docs/methods/log-format.md alone.

Usage: python3 tools/verify_log.py LOG KEYFILE DIGEST

Exits with 0 if the log is verified, 1 if it is not, and 2 if the input is unreadable.
"""

import hashlib
import hmac
import itertools
import json
import re
import struct
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

U = 2**32
T = TypeVar("T")
Object = dict[str, Any]
Departure = tuple[str, str, str, str]  # kind, period, firm, reason


class BrokenRuleError(Exception):
    """The log can be read, but breaks a rule of the format."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise BrokenRuleError(otherwise)


def get(source: Object, name: str, kind: type[T]) -> T:
    """Read a field. Types must match exactly, since Python takes true for 1."""
    value = source.get(name)
    if value is None:
        return kind()
    if type(value) is not kind:
        raise BrokenRuleError(f"{name} has the wrong type")
    return value


def get_list(source: Object, name: str, kind: type[T]) -> list[T]:
    values = get(source, name, list)
    require(all(type(v) is kind for v in values), f"{name} has an item of a wrong type")
    return values


def unique_fields(pairs: list[tuple[str, Any]]) -> Object:
    """Refuse a repeated field, which two readers could take in two ways."""
    fields = dict(pairs)
    require(len(fields) == len(pairs), "an object has a field twice")
    return fields


def parse_object(text: str) -> Object:
    value = json.loads(text, object_pairs_hook=unique_fields)
    if not isinstance(value, dict):
        raise BrokenRuleError("a JSON object was expected")
    return value


def sign(key: bytes, *fields: str | int) -> bytes:
    encoded = [str(field).encode() for field in fields]
    message = b"".join(struct.pack(">Q", len(field)) + field for field in encoded)
    return hmac.digest(key, message, "sha256")


def random_numbers(key: bytes, *fields: str) -> Iterator[int]:
    for block in itertools.count():
        yield from struct.unpack(">4Q", sign(key, "auditgame draw 2", *fields, block))


def draw_random(plan: Object, numbers: Iterator[int]) -> list[str]:
    """Take Madow's systematic sample, in a random order."""
    chances = get_list(plan, "chances", int)
    drawn: list[str] = []
    order: list[tuple[str, int]] = []
    for firm, chance in zip(get_list(plan, "firms", str), chances, strict=True):
        if chance == U:
            drawn.append(firm)
        elif chance > 0:
            order.append((firm, chance))
            other = next(numbers) * len(order) >> 64
            order[-1], order[other] = order[other], order[-1]
    position = next(numbers) >> 32
    shortfall = get(plan, "random", int) * U - sum(chances)
    for firm, chance in order:
        share = min(max(chance + shortfall, 0), U)
        shortfall -= share - chance
        position += share
        if position >= U:
            drawn.append(firm)
            position -= U
    return drawn


def draw_for_cause(plan: Object, numbers: Iterator[int], taken: set[str]) -> list[str]:
    count = get(plan, "for_cause", int)
    if count == 0:
        return []
    firms = get_list(plan, "firms", str)
    priorities = get_list(plan, "priorities", int)
    ranks = [(-priority, next(numbers)) for priority in priorities]
    ranked = sorted(range(len(firms)), key=ranks.__getitem__)
    return [firms[i] for i in ranked if firms[i] not in taken][:count]


class Campaign:
    """What the entries so far establish. A period goes by its index in `periods`."""

    def __init__(self, key: bytes, first: Object, published: str) -> None:
        require(first.get("format") == "auditgame.log", "the format is unknown")
        require(get(first, "schema_version", int) == 1, "the version is unknown")
        later = ("amendments", "findings", "plan", "draw")
        require(
            not any(map(first.get, later)), "it holds what belongs in later entries"
        )
        statement = get(first, "statement", str)
        digest = sign(key, "auditgame digest 2", statement).hex()
        require(first.get("digest") == digest, "the digest is not the key's")
        require(digest == published, "the digest is not the published one")
        self.key = key
        self.statement = parse_object(statement)
        self.periods = get_list(self.statement, "periods", str)
        self.indexes = {name: i for i, name in enumerate(self.periods)}
        require(len(self.indexes) == len(self.periods), "a period is named twice")
        rows = get_list(self.statement, "roster", list)
        require(all(row and type(row[0]) is str for row in rows), "a firm has no name")
        self.roster: list[str] = [row[0] for row in rows]
        self.budget = get(self.statement, "audits_per_period", int)
        self.changes: dict[int, list[Object]] = {}
        self.reasons: dict[tuple[str, int, str], str] = {}
        self.found: dict[int, set[str]] = {}
        self.drawn: dict[int, set[str]] = {}
        self.reports: dict[tuple[int, str], tuple[object, object]] = {}
        self.plan: Object = {}
        self.latest = -1
        self.public_value = ""

    def period_of(self, source: Object) -> int:
        name = get(source, "period", str)
        require(name in self.indexes, f"the period {name!r} is unknown")
        return self.indexes[name]

    def add_entry(self, entry: Object) -> None:
        known = {"salt", "amendments", "findings", "plan", "draw"}
        require(known.issuperset(entry), "an entry has an unknown field")
        for amendment in get_list(entry, "amendments", dict):
            self.add_amendment(amendment)
        for finding in get_list(entry, "findings", dict):
            self.add_finding(finding)
        if entry.get("plan") is not None:
            self.add_plan(get(entry, "plan", dict))
        if entry.get("draw") is not None:
            require(entry.get("plan") is None, "a draw shares its plan's entry")
            self.add_draw(get(entry, "draw", dict))

    def add_amendment(self, amendment: Object) -> None:
        period = self.period_of(amendment)
        kind = get(amendment, "kind", str)
        firm = get(amendment, "firm", str)
        require(firm or kind == "audits_per_period", "an amendment names no firm")
        if kind in ("missed", "extra", "void"):
            reason = get(amendment, "reason", str).strip()
            require(reason, "a departure is recorded without a reason")
            # The first reason stands: a later one must not hide it.
            self.reasons.setdefault((kind, period, firm), reason)
            return
        known = kind in ("join", "leave", "succeeded", "audits_per_period")
        require(known, f"the kind of amendment {kind!r} is unknown")
        require(period > self.latest, f"the amendment {kind!r} comes too late")
        successor = get(amendment, "successor", str)
        require(successor or kind != "succeeded", "an amendment names no successor")
        require(get(amendment, "audits", int) >= 0, "the budget is negative")
        self.changes.setdefault(period, []).append(amendment)

    def apply_change(self, amendment: Object) -> None:
        kind = amendment["kind"]
        if kind == "audits_per_period":
            self.budget = get(amendment, "audits", int)
        if kind == "join":
            require(amendment["firm"] not in self.roster, "a firm joins twice")
            self.roster.append(amendment["firm"])
        if kind in ("leave", "succeeded"):
            require(amendment["firm"] in self.roster, "an absent firm leaves")
            self.roster.remove(amendment["firm"])
        if kind == "succeeded" and amendment["successor"] not in self.roster:
            self.roster.append(amendment["successor"])

    def add_finding(self, finding: Object) -> None:
        period = self.period_of(finding)
        firm = get(finding, "firm", str)
        found = self.found.setdefault(period, set())
        require(firm, "a finding names no firm")
        require(period <= self.latest, f"the finding of {firm} precedes its plan")
        require(firm not in found, f"{firm} has two findings in one period")
        audited = (finding.get("reported"), finding.get("n"))
        sealed = self.reports.get((period, firm), audited)
        require(audited == sealed, f"the finding of {firm} has another report")
        found.add(firm)

    def add_plan(self, plan: Object) -> None:
        period = self.period_of(plan)
        require(period == self.latest + 1, "the plans are out of order")
        require(not self.plan or self.latest in self.drawn, "a plan was never drawn")
        for amendment in self.changes.get(period, []):
            self.apply_change(amendment)
        self.check_plan(plan)
        for i, reported in enumerate(get(plan, "reported", list)):
            if reported is not None:
                self.reports[period, plan["firms"][i]] = (reported, plan["n"][i])
        self.plan = plan
        self.latest = period

    def check_plan(self, plan: Object) -> None:
        firms = get_list(plan, "firms", str)
        chances = get_list(plan, "chances", int)
        random = get(plan, "random", int)
        for_cause = get(plan, "for_cause", int)
        require(min(random, for_cause) >= 0, "a number of audits is negative")
        require(random + for_cause == self.budget, "the audits are not the budget")
        require(firms == self.roster, "the firms are not the roster")
        require(len(chances) == len(firms), "the chances do not match the firms")
        require(all(0 <= c <= U for c in chances), "a chance is out of range")
        excess = sum(chances) - random * U
        require(abs(excess) <= 8 * len(firms), "the chances do not add up")
        ranked = len(get_list(plan, "priorities", int)) == len(firms)
        require(ranked or not for_cause, "the priorities do not match the firms")
        for name in ("priorities", "reported", "n"):
            length = len(get(plan, name, list))
            require(length in (0, len(firms)), f"{name} does not match the firms")
        sized = len(get(plan, "n", list)) == len(get(plan, "reported", list))
        require(sized, "n does not match the reports")
        allocator = get(self.statement, "allocator", dict)
        share = get(allocator, "params", dict).get("share")
        wanted = 0
        learnt = self.period_of(plan) >= get(self.statement, "learning_periods", int)
        if allocator.get("name") == "for_cause" and plan.get("reported") and learnt:
            require(type(share) is float, "share is not a number")
            wanted = max(min(int((share or 0) * self.budget + 0.5), self.budget - 1), 0)
        require(for_cause == wanted, "the audits for cause are not their share")
        if firms and allocator.get("name") in ("follow_up", "for_cause"):
            floor = get(allocator, "params", dict).get("floor") or 0
            require(type(floor) in (int, float), "floor is not a number")
            least = floor * random * U / len(firms) / 2 - 1
            require(min(chances) >= least, "a chance is below the floor")

    def public_values(self, draw: Object) -> tuple[str, str]:
        public = get(draw, "public_value", str)
        own = get(draw, "period_value", str)
        # Other spellings of one value would give the auditor draws to choose from.
        reduced = re.fullmatch("[0-9a-z]*", public + own)
        require(reduced, "a public value is not in digits and lower-case letters")
        source = get(self.statement, "public_source", str)
        each = get(self.statement, "public_each_period", bool)
        require(bool(own) == each, "period_value does not fit public_each_period")
        require(bool(public) == bool(source and not each), "public_value does not fit")
        same = not self.drawn or public == self.public_value
        require(same, "the campaign's public value has changed")
        return public, own

    def add_draw(self, draw: Object) -> None:
        require(self.plan and self.latest not in self.drawn, "a draw has no plan")
        public, own = self.public_values(draw)
        numbers = random_numbers(self.key, self.periods[self.latest], public, own)
        random = draw_random(self.plan, numbers)
        for_cause = draw_for_cause(self.plan, numbers, set(random))
        for name, firms in (("random", random), ("for_cause", for_cause)):
            require(get_list(draw, name, str) == firms, f"the {name} draw differs")
        self.public_value = public
        self.drawn[self.latest] = {*random, *for_cause}

    def departure(self, kind: str, otherwise: str, period: int, firm: str) -> Departure:
        reason = self.reasons.get((kind, period, firm))
        shown = otherwise if reason is None else kind
        return shown, self.periods[period], firm, reason or ""

    def departures(self) -> Iterator[Departure]:
        for period, name in enumerate(self.periods):
            drawn = self.drawn.get(period, set())
            found = self.found.get(period, set())
            if period == self.latest and period not in self.drawn:
                yield "no draw", name, "", ""
            for firm in sorted(drawn - found):
                yield self.departure("missed", "not audited", period, firm)
            for firm in sorted(found):
                if reason := self.reasons.get(("void", period, firm)):
                    yield "void", name, firm, reason
                elif firm not in drawn:
                    yield self.departure("extra", "not drawn", period, firm)
                elif reason := self.reasons.get(("missed", period, firm)):
                    yield "missed", name, firm, reason


def open_entry(key: bytes, index: int, before: str, line: str) -> tuple[str, Object]:
    seal, _, body = line.strip().partition(" ")
    expected = hashlib.sha256((before + body).encode()).hexdigest()[:32]
    require(seal == expected, "the seal is wrong")
    entry = parse_object(body)
    salt = sign(key, "auditgame salt 2", index)[:16].hex()
    require(entry.get("salt") == salt, "the salt is not the key's")
    return seal, entry


def replay(lines: list[str], key: bytes, digest: str) -> tuple[Campaign, list[str]]:
    """Check every entry. Return the campaign, and the seals and values to compare."""
    seals: list[str] = []
    index = 0
    try:
        seal, entry = open_entry(key, index, "", lines[index])
        campaign = Campaign(key, entry, digest)
        for index in range(1, len(lines)):
            seal, entry = open_entry(key, index, seal, lines[index])
            campaign.add_entry(entry)
            if entry.get("plan") is not None:
                seals.append(f"Seal of the plan of {campaign.plan['period']}: {seal}")
            # A made-up public value passes every check, so the reader must see it.
            for name in ("public_value", "period_value"):
                if value := get(entry, "draw", dict).get(name):
                    seals.append(f"The {name} of {campaign.plan['period']}: {value}")
        for kind, period, firm in campaign.reasons:
            found = firm in campaign.found.get(period, set())
            require(found or kind != "void", f"{firm} has no finding to be void")
    except (BrokenRuleError, ValueError, OverflowError, RecursionError) as error:
        raise BrokenRuleError(f"line {index + 1}: {error}") from error
    # Only the last seal shows that no entries were cut off the end.
    seals.append(f"Seal of the last entry: {seal}")
    return campaign, seals


def show(*fields: str) -> None:
    """Print a line. The log's texts must not forge lines or steer the terminal."""
    cleaned = ["".join(c if c.isprintable() else " " for c in f) for f in fields]
    line = "\t".join(cleaned) + "\n"
    sys.stdout.buffer.write(line.encode())


def report(campaign: Campaign, seals: list[str]) -> int:
    departures = list(campaign.departures())
    for departure in departures:
        show(*departure)
    for seal in seals:
        show(seal)
    for changes in campaign.changes.values():
        for change in changes:
            details = (str(value) for value in change.values())
            show("Amendment: " + " ".join(details))
    last = max(campaign.drawn, default=-1)
    show("No draw yet: " + (", ".join(campaign.periods[last + 1 :]) or "none"))
    show("Not checked: how the chances and priorities came about; the file of reports.")
    unexplained = sum(not reason for *_, reason in departures)
    if unexplained:
        show(f"Not verified. Departures without a reason: {unexplained}.")
        return 1
    draws = len(campaign.drawn)
    if draws == 0:
        show("Not verified: the log has no draw.")
        return 1
    reach = f"{draws} of {len(campaign.periods)} periods"
    show(f"Verified for {reach}. Departures with a reason: {len(departures)}.")
    return 0


def read_hex(text: str, what: str) -> bytes:
    if not re.fullmatch("[0-9a-fA-F]{64}", text.strip()):
        raise ValueError(f"{what} must be 64 hexadecimal digits")
    return bytes.fromhex(text.strip())


def read_lines(path: str) -> list[str]:
    # Not splitlines(), which also breaks at characters that JSON texts may hold.
    lines = Path(path).read_bytes().decode().rstrip().split("\n")
    if not re.match(r"\s*[0-9a-f]{32} ", lines[0]):
        raise ValueError(f"{path} is not a campaign's log")
    return lines


def main(arguments: list[str]) -> int:
    if len(arguments) != 3:
        print("Usage: verify_log.py LOG KEYFILE DIGEST", file=sys.stderr)
        return 2
    try:
        lines = read_lines(arguments[0])
        key = read_hex(Path(arguments[1]).read_text("utf-8"), "the key")
        digest = read_hex(arguments[2], "the digest").hex()
        campaign, seals = replay(lines, key, digest)
    except (OSError, ValueError, MemoryError) as error:
        show(f"Not verified: cannot read the input: {error}")
        return 2
    except BrokenRuleError as error:
        show(f"Not verified: {error}")
        return 1
    return report(campaign, seals)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

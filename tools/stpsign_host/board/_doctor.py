"""The steps of a first power-up. Each joins what the board measures to what the user sees."""

import json
import re
import sys
from collections.abc import Callable
from functools import cached_property

from stpsign import __version__
from stpsign_host.board._checkup import Checkup, Fault, Findings, Pixel
from stpsign_host.board._connection import Board, LinkError
from stpsign_host.board._module_search import ModuleSearch, UnsureError
from stpsign_host.board._ports import BoardError
from stpsign_host.board._sign_edit import Changes
from stpsign_host.folder.network import local_name

_LISTED = 8
_UNNUMBERED = "0.2.0 or earlier"
# Most signs have joined by the first. A failure is believed only after the second.
_JOIN_SECONDS = (8, 30)
_WHEN_WELL = {"mqtt": "connected", "ntp": "set"}


def compare_versions(board: Board) -> None:
    """Call it first, since a difference may be why the sign does not open."""
    board.load("version")
    theirs = board.call("library_version")
    if theirs is None:
        return
    print(f"stpsign {theirs or _UNNUMBERED} on the board, {__version__} on this PC", flush=True)
    if theirs != __version__:
        fix = "run `stpsign deploy FOLDER` to bring the board up to date"
        if _numbers(theirs) > _numbers(__version__):
            fix = f"install stpsign {theirs} on this PC"
        print(f"warning: the board and this PC have different versions: {fix}", file=sys.stderr)


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


class Doctor:
    """`repair` writes changes to the sign's folder, and deploys it."""

    def __init__(
        self, sign: Checkup, interactive: bool, repair: Callable[[Changes], None] | None = None
    ) -> None:
        self._sign, self._board = sign, sign.board
        self._interactive, self._repair = interactive, repair
        self._found: Findings | None = None
        self._obstacle = sign.obstacle
        self.failures = 0
        self._skipped = 0

    def examine(self) -> None:
        print(self._sign.title)
        self._refresh()
        if self._sign.is_module:
            self._module()
        else:
            self._chain_length()
            self._measure()
            self._outputs()
            self._rows()
            self._layout()
        self._detection()
        self._network()
        skipped = f", {self._skipped} not checked" if self._skipped else ""
        print(f"{self.failures or 'No'} step{'' if self.failures == 1 else 's'} failed{skipped}.")

    def walk(self) -> None:
        print("Press Enter for the next LED, or q and Enter to stop.")
        while description := self._board.call("walk"):
            answer = self._ask(description)
            if answer is None or answer.startswith("q"):
                return

    def _refresh(self) -> None:
        wanted_hz = self._sign.wanted_hz
        if not wanted_hz:
            return
        hz = self._board.call("refresh_hz")
        if hz > wanted_hz - 0.5:
            self._pass("refresh", f"{hz:.0f} Hz")
        else:
            self._fail(
                "refresh",
                f"{hz:.0f} Hz, not {wanted_hz:.0f}, so that the program keeps a third of the CPU: "
                f"lower depth, or set refresh_hz to {int(hz)} if it does not flicker, "
                "or use an RP2",
            )

    def _module(self) -> None:
        """Its pictures stand in for those of the outputs and the rows."""
        search = ModuleSearch(self._sign, self._ask)
        try:
            is_right = self._interactive and search.is_right()
            changes = search.find() if self._interactive and not is_right else {}
        except UnsureError as error:
            if search.has_begun:
                self._fail("module", str(error), "Nothing was changed.", *search.cautions())
                self._give_up("the module must be right first")
                return
            self._interactive = False
        if not self._interactive:
            self._skip("module", "it needs someone to look")
            self._skip("layout", "it needs someone to look")
        elif is_right:
            self._pass("module", "sign.json describes it")
            self._pass("layout", "the picture is the right way round")
        elif self._adopt(changes, search.cautions(is_kept=True)):
            self._sign = Checkup(self._board)
            self._layout()
        else:
            self._give_up("sign.json must be right first")
        if not self._obstacle:
            self._chain_length()
            self._measure()

    def _adopt(self, changes: Changes, cautions: list[str]) -> bool:
        """Whether the board's sign file now describes the module."""
        if not changes:
            self._pass("module", "sign.json describes it")
            return True
        keys = [
            f'"{route[-1]}": {json.dumps(value)}' + (f' in "{route[0]}"' if route[1:] else "")
            for route, value in changes.items()
        ]
        if not self._repair:
            self._fail("module", "set these in sign.json, and deploy it:", *keys, *cautions)
            return False
        try:
            self._repair(changes)
        except LinkError:
            raise
        except (ValueError, OSError) as error:
            self._fail("module", f"{error}. It needs these in sign.json:", *keys, *cautions)
            return False
        self._pass("module", "sign.json now has:", *keys, *cautions)
        return True

    def _give_up(self, reason: str) -> None:
        self._skip("layout", reason)
        self._obstacle = self._obstacle or reason

    def _chain_length(self) -> None:
        sign = self._sign
        if not sign.wiring.pins["sdo"]:
            self._skip("chain length", "SDO is not wired, so the chips cannot be counted")
            return
        try:
            count = self._board.call("sign.probe")
        except LinkError:
            raise
        except BoardError as error:
            problem = str(error)
        else:
            if count == sign.wiring.count:
                each = " on each lane" if sign.wiring.lanes > 1 else ""
                self._pass("chain length", f"{count} {sign.chip}{each}")
                return
            problem = (
                f"SDO counts {count} chips and sign.json needs {sign.wiring.count}: "
                "correct its size or chips, or move SDO to the last chip"
            )
        self._fail("chain length", problem)
        self._obstacle = "the chain must be right first"

    def _measure(self) -> None:
        if not self._obstacle:
            try:
                self._found = self._sign.detect()
            except LinkError:
                raise
            except BoardError as error:
                self._fail("detection", str(error))

    @property
    def _faults(self) -> list[Fault]:
        return self._found.faults if self._found else []

    def _all_dead(self, pixels: list[Pixel]) -> bool:
        return len(pixels) > 1 and self._dead.issuperset(pixels)

    @cached_property
    def _dead(self) -> set[Pixel]:
        return {fault.pixel for fault in self._faults}

    @cached_property
    def _nothing_conducts(self) -> bool:
        return self._all_dead([pixel for row in self._sign.rows for pixel in row.values()])

    def _outputs(self) -> None:
        by_chip = self._sign.by_chip()
        by_channel: dict[int, list[Pixel]] = {}
        for row in self._sign.rows:
            for channel, pixel in row.items():
                by_channel.setdefault(channel, []).append(pixel)
        chips = [chip for chip, pixels in by_chip.items() if self._all_dead(pixels)]
        outputs = {
            fault.place: None
            for fault in self._faults
            if self._all_dead(by_channel.get(fault.channel, []))
        }
        problem = ""
        if self._nothing_conducts:
            problem = (
                "every LED reads as faulty: check the LED supply, R-EXT, OE and LE; "
                "if they do light, the LED supply is too high for detection"
            )
        elif chips:
            problem = f"no output works on chip {_some(chips)}: check its R-EXT, OE and LED supply"
        elif outputs:
            problem = f"dead in every row: {_some(list(outputs))}: check the track and the joints"
        self._judge(
            "outputs",
            problem,
            "no chip or output is dead" if self._found and not self._found.doubt else "",
            list(by_chip.values()),
            "Each chip lights its LEDs in turn. Did all light, a chip at a time?",
            "if none lit, check the LED supply, R-EXT, OE and LE; if at random, CLK, SDI and the "
            "ground, or lower clock_hz; if they stop part-way, the link to the next chip",
        )

    def _rows(self) -> None:
        scan = len(self._sign.rows)
        if scan == 1:
            self._pass("rows", "a static sign has none to switch")
            return
        if self._nothing_conducts:
            self._skip("rows", "the outputs must work first")
            return
        rows = [n for n, row in enumerate(self._sign.rows) if self._all_dead([*row.values()])]
        self._judge(
            "rows",
            f"no LED works in row {_some(rows)}: check its driver and pins" if rows else "",
            f"all {scan} conduct" if self._found and self._found.rows_confirmed else "",
            [list(row.values()) for row in self._sign.rows],
            f"The {scan} scan rows light in turn. Did they come one by one, in order?",
            "if out of order, reorder the rows pins; if several at once, check row_select and "
            "row_active; if a neighbour glows, raise dead_time_ns",
        )

    def _layout(self) -> None:
        digits = ("1234567890" * self._sign.canvas.digits)[: self._sign.canvas.digits]
        if digits:
            question = f"Do the digits read {digits}?"
            fix = "correct segments or right_to_left"
        else:
            question = self._sign.layout_question
            broken = "panel_order, and that the cable enters the top right module"
            fix = "if turned, set rotate or mirror in layout; if broken up, "
            fix += f"check {broken}" if self._sign.is_module else "serpentine or panel"
            if self._sign.colours:
                fix += "; if in other colours, check colours and the sdi wires"
        seen = self._look(question, lambda: self._board.call("show_layout", digits))
        if seen is None:
            self._skip("layout", "it needs someone to look")
        elif seen:
            self._pass("layout", "the picture is the right way round")
        else:
            self._fail("layout", f"{fix}; `stpsign doctor --walk` names each LED")

    def _detection(self) -> None:
        if self._obstacle:
            self._skip("detection", self._obstacle)
        elif found := self._found:
            on_digits = bool(self._sign.canvas.digits)
            listed = [fault.describe(on_digits) for fault in found.faults[:_LISTED]]
            if found.count > _LISTED:
                listed.append("`stpsign detect` lists them all")
            if found.count and found.doubt:
                listed.append(f"the others are not confirmed: {found.doubt}")
            (self._pass if found.ok else self._fail)("detection", found.summary, *listed)

    def _network(self) -> None:
        """The show plays for this, so it comes last."""
        if not self._sign.has_network:
            return
        print("Waiting for the sign to join its network ...", flush=True)
        for seconds in _JOIN_SECONDS:
            state = self._board.network_after(seconds)
            faults = [
                f"{key}: {state[key]}"
                for key, well in _WHEN_WELL.items()
                if state.get(key, well) != well
            ]
            if "wifi" not in state or (state.get("address") and not faults):
                break
        if not state.get("address"):
            why = state.get("wifi", "the network did not start; `stpsign detect --log` says why")
            self._fail("network", f"no address: {why}")
            return
        found = f"{state['address']}, or {local_name(state['name'])}"
        found += f"; the signal is {state['signal']} dBm" if state["signal"] else ""
        (self._fail if faults else self._pass)("network", found, *faults)

    def _judge(
        self,
        step: str,
        problem: str,
        measured: str,
        sweep: list[list[Pixel]],
        question: str,
        fix: str,
    ) -> None:
        """`measured` is what detection has proved, if it has."""
        seen = self._look(question, lambda: self._sign.sweep(sweep))
        if problem or seen is False:
            self._fail(step, problem or fix)
        elif measured:
            self._pass(step, measured)
        elif seen:
            self._pass(step, "seen to work")
        else:
            why = "detection cannot prove it, so" if self._found else "without detection,"
            self._skip(step, f"{why} it needs someone to look")

    def _look(self, question: str, show_pattern: Callable[[], object]) -> bool | None:
        """Show a pattern until the user answers; None if there is nobody to ask."""
        while self._interactive:
            print(question, flush=True)
            show_pattern()
            answer = (self._ask("  y, n, or Enter to see it again:") or "")[:1]
            if answer in ("y", "n"):
                return answer == "y"
        return None

    def _ask(self, prompt: str) -> str | None:
        try:
            return input(prompt + " ").strip().lower()
        except EOFError:
            print()
            self._interactive = False
            return None

    def _pass(self, step: str, *lines: str) -> None:
        _report("ok", step, *lines)

    def _fail(self, step: str, *lines: str) -> None:
        self.failures += 1
        _report("FAILED", step, *lines)

    def _skip(self, step: str, text: str) -> None:
        self._skipped += 1
        _report("-", step, text)


def _report(verdict: str, step: str, *lines: str) -> None:
    print(f"{verdict:<8}{step:<14}" + ("\n" + " " * 22).join(lines))


def _some(items: list[int] | list[str]) -> str:
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return ", ".join(map(str, items[:_LISTED])) + more

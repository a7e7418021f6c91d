"""Numbered commands from the host, each answered once it has been carried out or refused."""

from rotorctl import __version__
from rotorctl.compat import TYPE_CHECKING, const
from rotorctl.link import PROTOCOL_VERSION
from rotorctl.link.adjust import adjust
from rotorctl.link.channel import Channel
from rotorctl.nmea.writer import Writer
from rotorctl.safety import faults

if TYPE_CHECKING:
    from rotorctl.board import Board

_REMEMBERED = const(16)
_LAST_NUMBER = const(65535)


class Commands:
    """A command that comes again gets its first answer again, and is not carried out twice."""

    def __init__(self, board: "Board", channel: Channel) -> None:
        self._board = board
        self._channel = channel
        self._answered: list[tuple[int, str, str]] = []  # number, command, refusal
        self._step_number = 0

    def obey(self) -> bool:
        """Acts on the channel's line. Returns whether it was a command at all."""
        command = self._channel.command
        number, part = divmod(command.thousandths(1), 1000)
        if command.text(0) != "PRPC" or part or not 1 <= number <= _LAST_NUMBER:
            return False
        verb = command.text(2)
        if verb == "SIM":
            self._step(number)
        elif verb == "HELLO":
            self._hello(number)
        else:
            self._answer(number, "" if verb == "PING" else self._once(number, verb))
            self._channel.send_answer()
        return True

    def answer_step(self) -> None:
        """The ticks that the last SIM asked for have run."""
        self._board.bench.report(self._answer(self._step_number, ""))
        self._channel.send_answer()

    def _step(self, number: int) -> None:
        bench = self._board.bench
        if bench.mode == "off":
            refusal = "not_bench"
        else:
            repeated = number == self._step_number
            refusal = "" if repeated or bench.load(self._channel.command) else "bad_value"
        if refusal:
            self._answer(number, refusal)
            self._channel.send_answer()
            return
        self._step_number = number
        if not bench.ticks_due:
            self.answer_step()

    def _once(self, number: int, verb: str) -> str:
        command = self._channel.command
        text = "%s,%s,%s" % (verb, command.text(3)[:16], command.text(4)[:16])
        # Stopping twice does no harm, and missing a stop could.
        if verb != "STOP" and not (verb == "DISARM" and self._board.armed()):
            for old_number, old_text, refusal in self._answered:
                if number == old_number and text == old_text:
                    return refusal
        refusal = self._carry_out(verb)
        self._answered.append((number, text, refusal))
        del self._answered[:-_REMEMBERED]
        return refusal

    def _carry_out(self, verb: str) -> str:
        board, command = self._board, self._channel.command
        controller = board.controller
        if verb == "REBOOT":
            return board.request_reboot()
        if verb not in ("ARM", "DISARM", "STOP", "SET", "BENCH"):
            return "unknown_command"
        if not controller:
            return "" if verb in ("DISARM", "STOP") else "tables"
        if verb == "ARM":
            return controller.interlock.arm()
        if verb == "SET":
            return adjust(controller, command.text(3), command.text(4), command.number(4))
        if verb == "BENCH":
            self._step_number = 0
            return board.set_bench(command.text(3), command.number(4) or 0.0)
        if verb == "STOP":
            controller.interlock.trip(faults.STOP)
        else:
            controller.interlock.disarm()
        return ""

    def _hello(self, number: int) -> None:
        board = self._board
        image = board.controller.image if board.controller else None
        out = self._answer(number, "")
        out.word("protocol=%d,version=%s,chip=%s" % (PROTOCOL_VERSION, __version__, board.chip))
        out.word("state=%s,bench=%s" % ("armed" if board.armed() else "disarmed", board.bench.mode))
        out.word("tables=%08X,boat=%s" % (image.crc, image.settings.name) if image else "tables=")
        self._channel.send_answer()

    def _answer(self, number: int, refusal: str) -> Writer:
        out = self._channel.writer
        out.begin("PRPA")
        out.fixed(number, 0)
        out.word("NO" if refusal else "OK")
        if refusal:
            out.word(refusal)
        return out

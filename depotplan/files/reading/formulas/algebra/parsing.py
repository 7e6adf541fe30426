"""Makes a tree of a formula's text, from the tokens that openpyxl cuts it into."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.linear import FormulaError
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet
from depotplan.model.messages import Cell

LONGEST_FORMULA = 8192
"""In characters, as in Excel."""
MOST_TOKENS = 20_000
"""With every defined name written out."""
DEEPEST_NESTING = 40

UNION = ","
"""The function that stands for ranges parted by commas."""

_PRECEDENCE = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Tree", ...]


@dataclass(frozen=True)
class Chain:
    """Operations of one precedence, from left to right. A sum of a thousand cells is thus no deeper than one of two."""

    first: "Tree"
    rest: tuple[tuple[str, "Tree"], ...]


Tree: TypeAlias = Call | Chain | Area | float | str | FormulaError | None


class _Token(NamedTuple):
    """An operand has the empty `symbol`, and its `value`. The bracket that opens a function has its name as value."""

    symbol: str
    value: Tree = None


def parse(text: str, at: Cell, spreadsheet: Spreadsheet) -> Tree:
    parser = _Parser(_tokens(text, at, spreadsheet))
    tree = parser.bracketed(0, closer="end")
    if tree is None:
        raise FormulaError("is empty")
    return tree


def references(text: str, at: Cell, spreadsheet: Spreadsheet) -> list[Area]:
    """Every range that a formula mentions, even if the formula is beyond `parse`."""
    return [token.value for token in _tokens(text, at, spreadsheet) if isinstance(token.value, Area)]


def branches(tree: Tree) -> Iterator[Tree]:
    """The tree and all that is in it."""
    yield tree
    if isinstance(tree, Call):
        for argument in tree.arguments:
            yield from branches(argument)
    elif isinstance(tree, Chain):
        yield from branches(tree.first)
        for _, operand in tree.rest:
            yield from branches(operand)


def _unreadable() -> FormulaError:
    return FormulaError("has a formula that cannot be read")


@lru_cache(maxsize=1024)
def _cut(text: str) -> list[tuple[str, str, str]]:
    """The kind, the subkind and the text of each token."""
    from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

    if len(text) > LONGEST_FORMULA:
        raise FormulaError(f"has a formula of more than {LONGEST_FORMULA:,} characters")
    try:
        items = Tokenizer("=" + text.removeprefix("=")).items
    except (TokenizerError, IndexError) as error:
        raise _unreadable() from error
    return [(item.type, item.subtype, item.value) for item in items if item.type != "WHITE-SPACE"]


def _tokens(text: str, at: Cell, spreadsheet: Spreadsheet) -> list[_Token]:
    """With each defined name written out in brackets."""
    tokens: list[_Token] = []
    waiting = _cut(text)[::-1]
    while waiting:
        if len(tokens) + len(waiting) > MOST_TOKENS:
            raise FormulaError("uses names that are too long, or that refer to themselves")
        kind, subkind, word = waiting.pop()
        if subkind != "RANGE":
            tokens.append(_token(kind, subkind, word))
        elif isinstance(meaning := spreadsheet.meaning(word.strip(), at), str):
            waiting += [("PAREN", "CLOSE", ")"), *_cut(meaning)[::-1], ("PAREN", "OPEN", "(")]
        else:
            tokens.append(_Token("", meaning or FormulaError(f"refers to {word[:40]}, which is not in this workbook")))
    return tokens


def _token(kind: str, subkind: str, word: str) -> _Token:
    if kind == "FUNC" and subkind == "OPEN":
        return _Token("(", word[:-1].upper().removeprefix("_XLFN."))
    if kind != "OPERAND":
        return _Token(word)
    if subkind == "NUMBER":
        return _Token("", float(word))
    if subkind == "LOGICAL":
        return _Token("", float(word == "TRUE"))
    if subkind == "TEXT":
        return _Token("", word[1:-1].replace('""', '"'))
    return _Token("", FormulaError(f"has {word[:40]} in its formula"))


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._waiting = [_Token("end"), *reversed(tokens)]

    def bracketed(self, depth: int, closer: str = ")") -> Tree:
        parts = self._arguments(depth, closer)
        return parts[0] if len(parts) == 1 else Call(UNION, parts)

    def _take(self, *symbols: str) -> _Token | None:
        return self._waiting.pop() if self._waiting[-1].symbol in symbols else None

    def _arguments(self, depth: int, closer: str) -> tuple[Tree, ...]:
        if depth > DEEPEST_NESTING:
            raise FormulaError(f"has brackets more than {DEEPEST_NESTING} deep")
        arguments: list[Tree] = []
        while True:
            is_left_out = self._waiting[-1].symbol in (",", closer)
            arguments.append(None if is_left_out else self._chain(0, depth))
            if self._take(closer):
                return tuple(arguments)
            if not self._take(","):
                raise _unreadable()

    def _chain(self, level: int, depth: int) -> Tree:
        if level == len(_PRECEDENCE):
            return self._signed(depth)
        first = self._chain(level + 1, depth)
        rest = []
        while operator := self._take(*_PRECEDENCE[level]):
            rest.append((operator.symbol, self._chain(level + 1, depth)))
        return Chain(first, tuple(rest)) if rest else first

    def _signed(self, depth: int) -> Tree:
        factor = 1.0
        while sign := self._take("+", "-"):
            if sign.symbol == "-":
                factor = -factor
        tree = self._operand(depth)
        while self._take("%"):
            factor /= 100
        return tree if factor == 1 else Chain(tree, (("*", factor),))

    def _operand(self, depth: int) -> Tree:
        if operand := self._take(""):
            return operand.value
        opener = self._take("(")
        if opener is None:
            raise _unreadable()
        if isinstance(opener.value, str):
            return Call(opener.value, self._arguments(depth + 1, ")"))
        return self.bracketed(depth + 1)

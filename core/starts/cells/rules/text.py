"""A problem as a logic program in clingo's own language."""

from __future__ import annotations

from collections.abc import Sequence

from .problem import FALSE, Problem


def problem_text(problem: Problem, assumed: Sequence[int] = ()) -> str:
    """The program. Its optimal answer sets show the solid cells and the rules that they break."""
    cells = problem.cells.count
    names = {atom: f"x({atom})" for atom in range(problem.atoms + 1)}
    names |= {problem.solid(cell): f"solid({cell})" for cell in range(1, cells)}
    for number, (breach, atom) in enumerate(problem.breaches.items()):
        name = breach.rule.name.replace("\\", "\\\\").replace('"', '\\"').replace("\n", " ")
        kind = "plain" if breach.rule.ranks else "broken"
        names[atom] = f'{kind}("{name}",{number},{breach.weight})'
    names |= {0: "", FALSE: "#false"}

    def body(literals: Sequence[int]) -> str:
        return ", ".join(names[x] if x > 0 else f"not {names[-x]}" for x in literals) or "#true"

    lines = [
        "% Run: clingo --opt-strategy=usc FILE",
        "#defined x/1. #defined broken/3. #defined plain/3.",
        f"{{ solid(1..{cells - 1}) }}.",
        *(f"{names[head]} :- {body(literals)}." for head, literals in problem.clauses),
        *(f":- {body([-literal])}." for literal in assumed),
        "#minimize { W@1,N : broken(_,N,W); W@0,N : plain(_,N,W) }.",
        "#show solid/1. #show broken/3.",
    ]
    return "\n".join(lines) + "\n"

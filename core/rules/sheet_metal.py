from .problem import Problem
def omitted(problem: Problem) -> list[bool]:
    return [False] * len(problem.cells.blanks)

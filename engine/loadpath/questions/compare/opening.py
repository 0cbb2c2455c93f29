"""What a comparison says before any detail."""

from collections.abc import Iterator

from loadpath.questions.compare.comparison import Compared, is_known


def level_sentences(comparison: Compared) -> Iterator[str]:
    """Which loads are compared in another form than they are held in, and why."""
    forms: dict[tuple[str, str], dict[str, str]] = {}
    for own, other in comparison.compared_as.items():
        if not comparison.is_summary or all(map(is_known, comparison.values.get(other, [None]))):
            basis = comparison.bases[own.name]
            forms.setdefault((basis.factor, basis.label), {})[own.name] = other.name
    for (factor, label), names in forms.items():
        listed = "; ".join(f"{own} as {other}" for own, other in names.items())
        if comparison.is_summary:
            yield f"The editions differ in {factor}, so the results that take it are compared {label}."
        else:
            yield f"The editions differ in {factor}, so the comparison is {label}: {listed}."

"""How candidate probes are drawn from sequences, and when they count as binding."""

from dataclasses import dataclass
from functools import partial

from probeselect.model.errors import InputError
from probeselect.model.settings.spec import Declared, setting

SHORTEST_PROBE = 8

_probe = partial(setting, section="Probe chemistry")
_detail = partial(_probe, advanced=True)


@dataclass(frozen=True, kw_only=True)
class ProbeSettings(Declared):
    length: tuple[int, int] = _probe(
        "integer range", (18, 27), "Length (nt)", "Shortest and longest probe.",
        minimum=SHORTEST_PROBE, maximum=70,
    )  # fmt: skip
    tm: tuple[float, float] | None = _probe(
        "number range", (57.0, 63.0), "Melting temperature (°C)", "Lowest and highest Tm.",
        minimum=0, maximum=110, optional=True,
    )  # fmt: skip
    gc: tuple[float, float] | None = _probe(
        "number range", (20.0, 80.0), "GC content (%)", "Lowest and highest share of G and C.",
        minimum=0, maximum=100, optional=True,
    )  # fmt: skip
    bind_within: int = _probe(
        "integer", 0, "Binds within (mismatches)",
        "A probe binds a site with up to this many mismatches.",
        minimum=0, maximum=3,
    )  # fmt: skip
    unsure_within: int = _probe(
        "integer", 1, "Unsure within (mismatches)",
        "A site with up to this many mismatches may or may not light up, so it is not relied on. "
        "0 is the paper's rule.",
        minimum=0, maximum=10,
    )  # fmt: skip
    single_stranded: bool = _probe(
        "switch", False, "RNA or single-stranded targets",
        "Only the given strand is in the sample, so each probe is its complement.",
    )  # fmt: skip
    max_run: int | None = _detail(
        "integer", 5, "Longest run", "Most times that one base may repeat in a row.",
        minimum=1, maximum=70, optional=True,
    )  # fmt: skip
    min_complexity: float | None = _detail(
        "number", 50.0, "Lowest complexity (%)",
        "Fewest different triplets in a probe, as a percentage of those in a random one.",
        minimum=0, maximum=100, optional=True,
    )  # fmt: skip
    min_hairpin_dg: float | None = _detail(
        "number", -3.0, "Hairpin limit (kcal/mol)",
        "Lowest free energy of a probe folded on itself, at 37 °C.",
        minimum=-100, maximum=0, optional=True,
    )  # fmt: skip
    min_dimer_dg: float | None = _detail(
        "number", -9.0, "Self-dimer limit (kcal/mol)",
        "Lowest free energy of two copies of a probe paired with each other, at 37 °C.",
        minimum=-200, maximum=0, optional=True,
    )  # fmt: skip
    salt: float = _detail(
        "number", 50.0, "Salt (mM)", "Sodium and potassium in the buffer, for Tm.",
        minimum=1, maximum=5000,
    )  # fmt: skip
    magnesium: float = _detail(
        "number", 0.0, "Magnesium (mM)", "Free magnesium in the buffer, for Tm.",
        minimum=0, maximum=200,
    )  # fmt: skip
    formamide: float = _detail(
        "number", 0.0, "Formamide (%)", "Formamide in the buffer, for Tm.",
        minimum=0, maximum=80,
    )  # fmt: skip
    oligo_concentration: float = _detail(
        "number", 50.0, "Oligo concentration (nM)", "Probe and target together, for Tm.",
        minimum=0.001, maximum=1_000_000,
    )  # fmt: skip
    every_length: bool = _detail(
        "switch", False, "Try every length",
        "Draw every length at each position, not only the one whose Tm is nearest the middle.",
    )  # fmt: skip
    max_overlap: int | None = _detail(
        "integer", 0, "Overlap of copies (nt)",
        "Most bases that two probes may share if one only repeats what the other tells.",
        minimum=0, maximum=120, optional=True,
    )  # fmt: skip
    missing_sequence: str = _detail(
        "choice", "unsure", "Missing sequence is",
        "What a probe is where its site lies in a run of N or beyond the end of a record.",
        choices=("unsure", "clear"),
    )  # fmt: skip
    keep_orientation: bool = _detail(
        "switch", False, "Keep each record's strand",
        "Do not turn records that are given on the opposite strand to the first.",
    )  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        if 2 * self.tolerance >= self.length[0]:
            flag = "--bind-within" if self.bind_within > self.unsure_within else "--unsure-within"
            raise InputError(
                f"{flag} {self.tolerance} would let a probe of {self.length[0]} nt match almost "
                "anything. Lower it, or raise --length."
            )

    @property
    def tolerance(self) -> int:
        """A site with more mismatches than this is clear."""
        return max(self.bind_within, self.unsure_within)

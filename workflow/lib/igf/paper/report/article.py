"""Tables and macros for an article. They need only LaTeX's package booktabs, and fit one column of two."""

import re
from typing import Any

import pandas as pd
from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

from igf.output.text import one_line
from igf.paper.claims.judge import Claim
from igf.paper.common.further import ROBUST, titles
from igf.paper.common.settings import Settings
from igf.paper.data.source import describe, market_name
from igf.paper.report.overlap import LEVEL, mean_interval, n_independent
from igf.paper.report.summary import tally
from igf.paper.report.verdicts import as_shown

#: What pylatexenc leaves to other packages, and the brackets and star that a row's end would take for its argument.
_SPELLINGS = {"⅓": r"\ensuremath{1/3}", "|": r"\textbar{}", '"': "''", "[": "{[}", "]": "{]}", "*": "{*}"}
_ENCODER = UnicodeToLatexEncoder(
    conversion_rules=[
        UnicodeToLatexConversionRule(RULE_DICT, {ord(sign): latex for sign, latex in _SPELLINGS.items()}),
        "defaults",
    ],
    unknown_char_warning=False,
)
#: As in p_c and k_max, once escaped.
_SUBSCRIPT = re.compile(r"\b(p|k|CV)\\_(c|max|D)\b")
_NONE = "--"


def escaped(text: object) -> str:
    return _ENCODER.unicode_to_latex(one_line(str(text)))


def count_summary(counts: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """A row for each estimator, over the windows of real returns."""
    rows = []
    for column, title in titles(settings["estimators"]).items():
        series = counts[column]
        interval = mean_interval(series.to_numpy(float), **settings["windows"])
        row = {
            "estimator": title,
            "column": column,
            "median": series.median(),
            "mean": series.mean(),
            "mean_low": interval.low,
            "mean_high": interval.high,
            "min": series.min(),
            "max": series.max(),
            "windows": len(series),
            "independent_windows": n_independent(len(series), **settings["windows"]),
            "why_no_interval": interval.why_not,
        }
        rows.append(row)
    return pd.DataFrame(rows)


def counts_tex(summary: pd.DataFrame, source: dict[str, Any], settings: Settings) -> str:
    lines = [
        r"\begin{tabular}{@{}lrrcc@{}}",
        r"\toprule",
        rf"Estimator & Median & Mean & {escaped(f'{LEVEL:.0%}')} interval & Range \\",
        r"\midrule",
    ]
    for row in summary.itertuples():
        cells = [escaped(row.estimator), f"{row.median:g}", f"{row.mean:.2f}", _interval(row), f"{row.min}--{row.max}"]
        lines.append(" & ".join(cells) + r" \\")
    lines += [r"\bottomrule", r"\end{tabular}"]

    note = f"{describe(source, settings['market_name'])}; {summary['windows'].iloc[0]} windows."
    if (summary["column"] == ROBUST).any():
        note += " robust-igf takes every asset that has enough returns in a window, which may be more than p."
    if summary["mean_low"].notna().any():
        note += " The interval is the mean's, and allows for their overlap."
    for reason, rows in summary[summary["why_no_interval"] != ""].groupby("why_no_interval"):
        whose = "any mean" if len(rows) == len(summary) else ", ".join(rows["estimator"])
        note += f" There is no interval for {whose}: {reason}."
    footnote = rf"\par\smallskip\parbox{{\linewidth}}{{\raggedright\footnotesize {escaped(note)}}}\par"
    return _small([*lines, footnote])


def _interval(row: Any) -> str:
    return _NONE if row.why_no_interval else f"{row.mean_low:.1f}--{row.mean_high:.1f}"


def claims_tex(table: pd.DataFrame, claims: list[Claim]) -> str:
    """Each row is a paragraph, so that the whole can break between columns and pages, as longtable cannot."""
    rule = r"\par\nointerlineskip\noindent\rule{\linewidth}{0.4pt}\par\nointerlineskip\smallskip"
    lines = [rule, _claim_row(["Claim", "Paper", "Measured", "Verdict"]), rule]
    for row in as_shown(table, claims):
        cells = [f"{row['statement']} ({row['where']})", row["paper"], row["measured"], row["verdict"]]
        lines.append(_SUBSCRIPT.sub(r"\1\\textsubscript{\2}", _claim_row(cells)))
    return _small([r"\footnotesize", *lines, rule])


def _claim_row(cells: list[Any]) -> str:
    boxes = [
        rf"\parbox[t]{{{share}\linewidth}}{{\raggedright\strut\hspace{{0pt}}{escaped(cell)}\strut}}"
        for cell, share in zip(cells, (0.39, 0.17, 0.19, 0.19), strict=True)
    ]
    return r"\noindent" + r"\hfill".join(boxes) + r"\par\smallskip"


def _small(lines: list[str]) -> str:
    return "\n".join([r"\begingroup\small\setlength{\tabcolsep}{3pt}", *lines, r"\endgroup", ""])


def numbers_tex(
    summary: pd.DataFrame, tables: dict[str, pd.DataFrame], source: dict[str, Any], settings: Settings
) -> str:
    numbers = {
        "Market": escaped(market_name(source, settings["market_name"])),
        "FirstReturn": escaped(source["first_return"]),
        "LastReturn": escaped(source["last_return"]),
        "Assets": len(source["symbols"]),
        "Windows": source["n_windows"],
        "WindowLength": settings["windows"]["length"],
        "WindowStep": settings["windows"]["step"],
        "Tau": f"{tables['calibration/tau'].loc[0, 'configured_tau']:g}",
        "KMax": settings["igf"]["k_max"],
        "WindowsCapped": tables["empirical/counts"]["igf_reached_k_max"].sum(),
        "Claims": len(tables["claims"]),
    }
    numbers |= {verdict.title().replace(" ", ""): count for verdict, count in tally(tables["claims"]).items()}
    prefixes = {"igf": "", ROBUST: "Robust"}
    for row in summary[summary["column"].isin(prefixes)].itertuples():
        own = {
            "Median": f"{row.median:g}",
            "Mean": f"{row.mean:.2f}",
            "MeanInterval": _interval(row),
            "Min": row.min,
            "Max": row.max,
        }
        numbers |= {prefixes[row.column] + name: value for name, value in own.items()}
    return "".join(f"\\newcommand{{\\igf{name}}}{{{value}}}\n" for name, value in numbers.items())

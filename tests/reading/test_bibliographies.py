"""Bibliographic exports. Each sample holds the same three papers, as its database writes them."""

import io
import json

import openpyxl
import pandas as pd
import pytest

import metaplex
from metaplex.reading.bibliographies.cells import scopus_authors
from tests.support.bibliographies import (
    ADA,
    BIBTEX,
    BO,
    IEEE,
    INVERTED,
    MEDLINE,
    PUBMED,
    RIS,
    SAMPLES,
    SCOPUS,
    SCOPUS_2016,
    SCOPUS_2020,
    WOS,
    WOS_EXCEL,
    WOS_TABS,
    work,
)
from tests.support.graphs import counts


def links(m):
    """How many events each pair shares, by the vertices' labels."""
    graph = m.to_networkx()
    label = dict(
        zip(*(m.simplices(0)[name].str[0] for name in ("vertices", "labels")), strict=True)
    )
    return {
        frozenset((label[u], label[v])): count for u, v, count in graph.edges(data="link_weight")
    }


def three_papers(names):
    """The links of the events {a, b, c}, {a, b} and {c, d}."""
    a, b, c, d = names.split("|")
    pairs = {(a, b): 2, (a, c): 1, (b, c): 1, (c, d): 1}
    return {frozenset(pair): count for pair, count in pairs.items()}


def notice(m, code):
    (message,) = [notice.message for notice in m.notices if notice.code == code]
    return message


@pytest.mark.parametrize("kind", SAMPLES)
def test_an_export_gives_its_coauthors_with_no_option(write, kind):
    text, names = SAMPLES[kind]
    m = metaplex.build(write(text, "download"))
    assert links(m) == three_papers(names)
    assert m.summary().attrs["input"]["format"] == kind.split()[0]
    has_all_ids = kind in ("scopus", "scopus 2020", "openalex titled")
    assert ("not disambiguated" in notice(m, "bibliography")) != has_all_ids


@pytest.mark.parametrize("kind", sorted(set(SAMPLES) - {"pubmed"}))
def test_an_export_gives_its_keywords_with_one_option(write, kind):
    m = metaplex.build(write(SAMPLES[kind][0], "download"), item="keywords")
    assert links(m) == three_papers("moss|damp|walls|ferns")
    assert "'Moss', 'moss'" in notice(m, "merged_spellings")


@pytest.mark.parametrize("kind", SAMPLES)
def test_exports_that_were_joined_count_each_record_once(write, kind):
    text, names = SAMPLES[kind]
    m = metaplex.build(write(text + text, "download"))
    assert links(m) == three_papers(names)
    assert "'Moss on walls'" in notice(m, "repeated_records")


@pytest.mark.parametrize("kind", ["wos", "wos tabs", "ris", "medline", "bibtex"])
def test_an_export_from_windows_in_utf_16(tmp_path, kind):
    text, names = SAMPLES[kind]
    path = tmp_path / "savedrecs.txt"
    path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert links(metaplex.build(path)) == three_papers(names)


@pytest.mark.parametrize("kind", sorted(set(SAMPLES) - {"openalex titled"}))
def test_an_export_that_ends_inside_a_name_is_refused(write, kind):
    text = SAMPLES[kind][0]
    with pytest.raises(metaplex.InputError, match="cut short|never closed|not JSON"):
        metaplex.build(write(text[: text.rindex("Lark") + 2], "download"))


def test_a_record_that_was_cut_short_does_not_merge_with_the_next(write):
    with pytest.raises(metaplex.InputError, match="begins in line 4 has no line ER"):
        metaplex.build(write(RIS.replace("ER  -\n", "", 1), "refs.ris"))


def test_records_that_a_spreadsheet_swallowed_between_stray_quotes_are_refused(write):
    resaved = pd.read_csv(io.StringIO(WOS_TABS), sep="\t", index_col=False).to_csv(index=False)
    with pytest.raises(metaplex.InputError, match="holds other records"):
        metaplex.build(write(resaved))


def test_headers_may_be_written_as_r_renames_them(write):
    header, _, rows = SCOPUS.partition("\n")
    renamed = header.translate(str.maketrans(" ()", "...")).lower()
    assert links(metaplex.build(write(f"{renamed}\n{rows}"))) == three_papers(INVERTED)


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Finch, A, Wren, BJ", ["Finch, A", "Wren, BJ"]),
        ("Finch A, Wren BJ", ["Finch A", "Wren BJ"]),
        ("Finch, A.; Wren, B.", ["Finch, A.", "Wren, B."]),
        ("Li Y., Wu X., WHO", ["Li Y.", "Wu X.", "WHO"]),
        ("Finch, Ada", ["Finch, Ada"]),
    ],
)
def test_commas_among_scopus_authors(cell, names):
    assert [name.strip() for name in scopus_authors(cell)] == names


def test_joined_exports_with_different_columns_are_refused(write):
    with pytest.raises(metaplex.InputError, match="row 6 .* other columns"):
        metaplex.build(write(SCOPUS_2020 + SCOPUS_2016))


def test_a_workbook_and_a_data_frame_are_recognised_too(tmp_path):
    frame = pd.read_csv(io.StringIO(WOS_EXCEL))
    book = openpyxl.Workbook()
    for row in [list(frame), *frame.to_numpy().tolist()]:
        book.active.append(row)
    book.save(tmp_path / "savedrecs.xlsx")
    assert links(metaplex.build(tmp_path / "savedrecs.xlsx")) == three_papers(INVERTED)
    assert links(metaplex.build(pd.read_csv(io.StringIO(SCOPUS)))) == three_papers(INVERTED)


@pytest.mark.parametrize(
    ("text", "item", "pair"),
    [
        (WOS, "ID", ("DRY STONE", "RAIN")),
        (MEDLINE, "MH", ("Bryophyta", "Materials, Building")),
        (SCOPUS, "index keywords", ("Stone", "Rain")),
        (IEEE, "IEEE Terms", ("Stone", "Rain")),
        (BIBTEX, "editor", ("Ed Editor", "Flo Editor")),
    ],
    ids=lambda value: str(value)[:12],
)
def test_item_takes_the_files_own_names(write, text, item, pair):
    assert links(metaplex.build(write(text, "download"), item=item)) == {frozenset(pair): 1}


def test_ids_keep_namesakes_apart_and_names_do_not(write):
    path = write(SCOPUS.replace("Teal D.", "Finch A.").replace("Teal, Di", "Finch, Ada"))
    by_id = metaplex.build(path).simplices(0)
    assert by_id["vertices"].str[0].tolist() == ["11", "22", "33", "44"]
    assert by_id["labels"].str[0].tolist().count("Finch, Ada") == 2
    assert len(metaplex.build(path, item="Authors").simplices(0)) == 3


def test_openalexs_id_for_unknown_authors_joins_nobody(write):
    unknown = [work(1, "One", [ADA, ("A9999999999", "Ed Rook")], "")]
    unknown.append(work(2, "Two", [BO, ("A9999999999", "Flo Swift")], ""))
    pairs = [("Ada Finch", "Ed Rook"), ("Bo Wren", "Flo Swift")]
    assert set(links(metaplex.build(write(json.dumps(unknown))))) == set(map(frozenset, pairs))


def test_papers_with_one_title_stay_two_events(write):
    m = metaplex.build(write(SCOPUS_2016.replace("Moss on roofs", "Moss on walls")))
    assert links(m) == three_papers(SAMPLES["scopus 2016"][1])


def test_a_row_for_each_author_is_no_repeated_record(write):
    rows = [(1, "A"), (1, "B"), (1, "C"), (2, "A"), (2, "B"), (3, "C"), (3, "D")]
    text = "Authors,Title,EID\n" + "".join(f"{name},T{key},e{key}\n" for key, name in rows)
    assert links(metaplex.build(write(text))) == three_papers("A|B|C|D")


def test_events_are_named_by_their_titles(write):
    observed = metaplex.build(write(WOS, "savedrecs.txt"), rule="observed")
    assert observed.explain(["Finch, Ada", "Wren, Bo", "Lark, Cy"])["events"] == ["Moss on walls"]
    m = metaplex.build(write(BIBTEX, "refs.bib"), project="target")
    assert set(m.simplices(0)["labels"].str[0]) == {
        "Moss on walls",
        "Moss on 50% of roofs",
        "Ferns",
    }


def test_notices_count_records_with_no_author_or_a_shortened_list(write):
    m = metaplex.build(write(BIBTEX, "refs.bib"))
    assert "read 4 BibTeX records" in notice(m, "bibliography")
    assert "1 of them had none" in notice(m, "bibliography")
    assert "in 1 record" in notice(m, "shortened_authors")


@pytest.mark.parametrize("kind", ["scopus", "wos", "wos tabs", "openalex page", "ris", "bibtex"])
def test_an_export_can_be_given_as_groups(write, kind):
    path = write(SAMPLES[kind][0], "download")
    for m in (metaplex.build(path, input_format="groups"), metaplex.build(simplices=path)):
        assert counts(m) == [4, 4, 1]
        assert set(m.simplices(0)["labels"].str[0]) == set(SAMPLES[kind][1].split("|"))
    scores = metaplex.build(path, rule="all").evaluate(path)
    assert scores[["precision", "recall"]].to_numpy().tolist() == [[1, 1]]


def test_an_export_is_still_a_list_of_edges_if_its_ends_are_named(write):
    m = metaplex.build(write(PUBMED), source="First Author", target="Journal/Book")
    assert set(m.simplices(0)["labels"].str[0]) == {"Finch A", "de Lark C", "Bryol"}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (PUBMED, dict(item="keywords"), "PubMed's own format"),
        (WOS_TABS.replace("Moss on walls", "Moss\non walls"), {}, "row 3 .* broken over lines"),
        (RIS, dict(item="XY"), "no column 'XY'. Set item to one of 'TY', 'AU'"),
        (RIS, dict(item="TY"), "no record has two items"),
        (RIS, dict(source="AU", target="TI"), "Leave those out"),
        ("@book{a, author = {A. Finch, B. Wren, C. Lark}}", {}, "Write 'and' between people"),
        ("@book{a, author = ada}", {}, "'ada', which no @string"),
        ("\n\n@book{a, author = {A and B}\n title = {C}}", {}, "line 3 lacks a comma"),
        ("FN Clarivate Analytics Web of Science\nVR 1.0\nEF", {}, "holds no Web of Science record"),
    ],
    ids=lambda value: str(value)[:15],
)
def test_a_refusal_names_its_cause(write, text, options, words):
    with pytest.raises(metaplex.InputError, match=words):
        metaplex.build(write(text, "download"), **options)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (r"\O stergaard, Pia", "Pia Østergaard"),
        (r"\'Eric Moss", "Éric Moss"),
        ("{Moss and Fern, Inc.}", "Moss and Fern, Inc."),
        ("Sandy Anderson", "Sandy Anderson"),
        (r"\textbf{Finch, Ada}", "Ada Finch"),
        (r"{\bf Finch}, {\bf Ada}", "Ada Finch"),
        (r"\textcolor[rgb]{1,0,0}{\underline{M{\"u}ller, Bo}}", "Bo Müller"),
        (r"{\color{blue} Ada Finch}", "Ada Finch"),
        (r"\href{https://example.org/~ada}{Ada Finch}\textsuperscript{\dag}", "Ada Finch"),
        ("Finch*, Ada$^{1,2}$", "Ada Finch"),
        (r"Ada${}^*$ Finch$\dagger$", "Ada Finch"),
        ("{A*STAR}", "A*STAR"),
        (r"Nowak, Micha\l", "Michał Nowak"),
        (r"{\sc Micha\l} Nowak", "Michał Nowak"),
        (r"Bj\o\textbf{rn} Lie", "Bjørn Lie"),
        (r"\textsc{Food, Drink and Drug Office}", "Food, Drink and Drug Office"),
    ],
)
def test_a_bibtex_name_is_read_whole_and_without_its_markup(write, written, name):
    m = metaplex.build(
        write(f"@misc{{a, author = {{Al Lark and\n{written} AND Zoe Wren}}}}", "refs.bib")
    )
    assert {id_ for (id_,) in m.simplices(0)["vertices"]} == {"Al Lark", name, "Zoe Wren"}

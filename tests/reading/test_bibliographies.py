"""Bibliographic exports. Each sample holds the same three papers, as its database writes them."""

import io
import json

import openpyxl
import pandas as pd
import pytest

import metaplex
from metaplex.reading.bibliographies.cells import scopus_authors
from tests.support.graphs import counts

SCOPUS = """\ufeff"Authors","Author full names","Author(s) ID","Title","Year","Source title","DOI","Author Keywords","Index Keywords","Source","EID"
"Finch A.; Wren B.; Lark C.","Finch, Ada (11); Wren, Bo (22); Lark, Cy (33)","11; 22; 33","Moss on walls","2019","Bryology","10.1/a","moss; damp; walls","Stone; Rain","Scopus","2-s2.0-1"
"Finch A.; Wren B.","Finch, Ada (11); Wren, Bo (22)","11; 22","Moss on ""flat"" roofs","2020","Bryology","","Moss; damp","","Scopus","2-s2.0-2"
"","","","Front matter","2020","Bryology","","","","Scopus","2-s2.0-9"
"Lark C.; Teal D.","Lark, Cy (33); Teal, Di (44)","33; 44","Ferns","2021","Bryology","10.1/c","walls; ferns","","Scopus","2-s2.0-3"
"""
SCOPUS_2020 = """Authors,Author(s) ID,Title,Year,Source title,Author Keywords,EID
"Finch A., Wren B.-J., Jr., Lark C.","11;22;33;","Moss on walls",2019,"Bryology","moss; damp; walls",2-s2.0-1
"Finch A., Wren B.-J., Jr.","11;22;","Moss on roofs",2020,"Bryology","Moss; damp",2-s2.0-2
[No author name available],[No author id available],"Front matter",2020,"Bryology",,2-s2.0-9
"Lark C., Teal D.","33;44;","Ferns",2021,"Bryology","walls; ferns",2-s2.0-3
"""
SCOPUS_2016 = """Authors,Title,Year,Source title,Cited by,Author Keywords,EID
"Finch, A., Wren Jr., B.-J., Lark, Ch.É.","Moss on walls",2019,"Bryology",3,"moss; damp; walls",2-s2.0-1
"Finch, A., Wren Jr., B.-J.","Moss on roofs",2020,"Bryology",,"Moss; damp",2-s2.0-2
[No author name available],"Front matter",2020,"Bryology",,,2-s2.0-9
"Lark, Ch.É., Teal, D.","Ferns",2021,"Bryology",1,"walls; ferns",2-s2.0-3
"""
WOS = """FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Finch, A
   Wren, B
   Lark, C
AF Finch, Ada
   Wren, Bo
   Lark, Cy
TI Moss on
   walls
DE moss; damp;
   walls
ID DRY
   STONE; RAIN
UT WOS:1
ER

PT J
AU FINCH, A
   WREN, B
AF FINCH, ADA
   WREN, BO
TI Moss on roofs
DE Moss; damp
UT WOS:2
ER

PT J
AU [Anonymous]
AF [Anonymous]
TI Front matter
UT WOS:9
ER

PT J
AU Lark, C
   Teal, D
AF Lark, Cy
   Teal, Di
TI Ferns
DE walls; ferns
UT WOS:3
ER

EF"""
WOS_TABS = """PT\tAU\tAF\tTI\tSO\tDE\tUT
J\tFinch, A; Wren, B; Lark, C\tFinch, Ada; Wren, Bo; Lark, Cy\tMoss on walls\tBRYOLOGY\tmoss; damp; walls\tWOS:1\t
J\tFinch, A; Wren, B\tFinch, Ada; Wren, Bo\t"Moss on roofs\tBRYOLOGY\tMoss; damp\tWOS:2\t
J\tLark, C; Teal, D\tLark, Cy; Teal, Di\tFerns of 5"\tBRYOLOGY\twalls; ferns\tWOS:3\t
"""
WOS_EXCEL = """Publication Type,Authors,Author Full Names,Article Title,Source Title,Author Keywords,UT (Unique WOS ID)
J,"Finch, A; Wren, B; Lark, C","Finch, Ada; Wren, Bo; Lark, Cy",Moss on walls,BRYOLOGY,moss; damp; walls,WOS:1
J,"Finch, A; Wren, B","Finch, Ada; Wren, Bo",Moss on roofs,BRYOLOGY,Moss; damp,WOS:2
J,"Lark, C; Teal, D","Lark, Cy; Teal, Di",Ferns,BRYOLOGY,walls; ferns,WOS:3
"""
OPENALEX = """id,display_name,authorships.author.id,authorships.author.display_name,keywords.display_name,type,language
https://openalex.org/W1,Moss on walls,https://openalex.org/A1|https://openalex.org/A2|https://openalex.org/A3,Ada Finch|Bo Wren|Cy Lark,moss|damp|walls,article,en
https://openalex.org/W2,Moss on roofs,https://openalex.org/A1|https://openalex.org/A2,Ada Finch|Bo Wren,Moss|damp,article,en
https://openalex.org/W3,Ferns,https://openalex.org/A3|None,Cy Lark|Di Teal,walls|ferns,article,en
"""
OPENALEX_TITLED = """Title,Author,Year,Keyword,Author IDs,Work ID
Moss on walls,Ada Finch|Bo Wren|Cy Lark,2019,moss|damp|walls,A1|A2|A3,W1
Moss on roofs,Ada Finch|Bo Wren,2020,Moss|damp,A1|A2,W2
Ferns,Cy Lark|Di Teal,2021,walls|ferns,A3|A4,W3
"""
IEEE = """"Document Title",Authors,"Publication Title","Publication Year","DOI","Author Keywords","IEEE Terms"
"Moss on walls","A. Finch; B. -J. Wren; C. Lark","Bryology","2019","10.1/a","moss, damp, walls","Stone;Rain"
"Moss on roofs","A. Finch; B. -J. Wren","Bryology","2020","10.1/b","Moss;damp",""
"Table of contents","","Bryology","2020","10.1/z","",""
"Ferns","C. Lark; D. Teal","Bryology","2021","10.1/c","walls;ferns",""
"""
PUBMED = """PMID,Title,Authors,Citation,First Author,Journal/Book,Publication Year,DOI
"1","Moss on walls","Finch A, Wren BJ Jr, de Lark C.","Bryol. 2019","Finch A","Bryol","2019","10.1/a"
"2","Moss on roofs","Finch A, Wren BJ Jr.","Bryol. 2020","Finch A","Bryol","2020",""
"3","Ferns","de Lark C; Fern, Moss and Lichen Group.","Bryol. 2021","de Lark C","Bryol","2021",""
"""
MEDLINE = """
PMID- 1
TI  - Moss on
      walls
FAU - Finch, Ada
AU  - Finch A
AD  - The Institute.
FAU - Wren, Bo
AU  - Wren B
FAU - Lark, Cy
AU  - Lark C
MH  - *Bryophyta/growth & development/*physiology
MH  - Materials, Building
OT  - *moss
OT  - damp
OT  - walls
SO  - Bryol. 2019.

PMID- 2
TI  - Moss on roofs
FAU - Finch, Ada
AU  - Finch A
FAU - Wren, Bo
AU  - Wren B
OT  - Moss
OT  - damp
SO  - Bryol. 2020.

PMID- 3
TI  - Ferns
FAU - Lark, Cy
AU  - Lark C
CN  - Fern, Moss and
      Lichen Group
OT  - walls
OT  - ferns
SO  - Bryol. 2021.
"""
RIS = """Provider: A publisher
Content: text/plain

TY  - JOUR
AU  - Finch, Ada
AU  - Wren, Bo
AU  - Lark, Cy
A2  - Editor, Ed
TI  - Moss on walls
AB  - A line,
and another.
KW  - moss
damp
walls
ER  -

TY  - JOUR
A1  - Finch, Ada
A1  - Wren, Bo
A1  - et al.
T1  - Moss on roofs
KW  - Moss; damp
ER  -

TY  - CHAP
AU  - Lark, Cy
AU  - Teal, Di
TI  - Ferns
KW  - walls
KW  - ferns
ER  -
"""
BIBTEX = r"""% Encoding: UTF-8
@String{ada = "Finch, Ada"}
@Article{one,
  Author = {Finch, Ada and Bo M{\"u}ller and
            {Lark and Sons}},
  title = {{Moss} on walls},
  % note = {a {brace left open,
  month = jan,
  keywords = {moss, damp, walls}
}
% @article{old, author = {No One and Any Body}}
@inproceedings{one,
  author = ada # " and M\"{u}ller, Bo and others",
  title = "Moss on 50\% of roofs",
  keywords = {Moss}, keywords = {damp},
}
@proceedings{front, editor = {Ed Editor and Flo Editor}, title = {Front matter}}
@book(three, author = {{Lark and Sons} and de la Garc{\'\i}a, Jr., Di}, title = {Ferns}, keywords = {walls;ferns})
"""


def work(number, title, authors, keywords):
    return {
        "id": f"https://openalex.org/W{number}",
        "display_name": title,
        "authorships": [
            {"author": {"id": id_ and f"https://openalex.org/{id_}", "display_name": name}}
            for id_, name in authors
        ],
        "keywords": [{"display_name": word, "score": 0.5} for word in keywords.split()],
    }


ADA, BO, CY = ("A1", "Ada Finch"), ("A2", "Bo Wren"), ("A3", "Cy Lark")
WORKS = [
    work(1, "Moss on walls", [ADA, BO, CY], "moss damp walls"),
    work(2, "Moss on roofs", [ADA, BO], "Moss damp"),
    work(3, "Ferns", [CY, (None, "Di Teal")], "walls ferns"),
]
INVERTED = "Finch, Ada|Wren, Bo|Lark, Cy|Teal, Di"
NATURAL = "Ada Finch|Bo Wren|Cy Lark|Di Teal"
SAMPLES = {
    "scopus": (SCOPUS, INVERTED),
    "scopus 2020": (SCOPUS_2020, "Finch A.|Wren B.-J., Jr.|Lark C.|Teal D."),
    "scopus 2016": (SCOPUS_2016, "Finch, A.|Wren Jr., B.-J.|Lark, Ch.É.|Teal, D."),
    "wos": (WOS, INVERTED),
    "wos tabs": (WOS_TABS, INVERTED),
    "wos excel": (WOS_EXCEL, INVERTED),
    "openalex": (OPENALEX, NATURAL),
    "openalex titled": (OPENALEX_TITLED, NATURAL),
    "openalex page": (json.dumps({"meta": {"count": 3}, "results": WORKS}) + "\n", NATURAL),
    "openalex lines": ("".join(json.dumps(one) + "\n" for one in WORKS), NATURAL),
    "ieee": (IEEE, "A. Finch|B. -J. Wren|C. Lark|D. Teal"),
    "pubmed": (PUBMED, "Finch A|Wren BJ Jr|de Lark C|Fern, Moss and Lichen Group"),
    "medline": (MEDLINE, "Finch, Ada|Wren, Bo|Lark, Cy|Fern, Moss and Lichen Group"),
    "ris": (RIS, INVERTED),
    "ris from cochrane": (RIS.replace("  - ", "  -  "), INVERTED),
    "bibtex": (BIBTEX, "Ada Finch|Bo Müller|Lark and Sons|Di de la García Jr."),
}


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

"""Three made-up papers, as each database exports them."""

import json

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

"""A failing input for each diagnostic that no other test file provokes."""

import gzip
import json
from pathlib import Path

import pytest
from harness import EXAMPLES, ROOT, model, run, write

SEEDS = ROOT / "tests" / "fuzz" / "seeds"
PRELUDE = (
    'set S = 1..2; set P = {(1, 2)}; set N = {"red"}; param w[S] = [1, 2]; graph G; binary x[S], y[1..20];\n'
)

LANGUAGE = {
    'minimize "a;': 'the string that opens with " is not closed',
    "constraint x[1] && x[2];": "the character '&'",
    "minimize ∑ x;": "the character '∑'",
    "maximise 1;": "did you mean 'maximize'?",
    "minimize x[1][2];": "write x[i, j]",
    "minimize (1 + 2;": "a closing bracket",
    "constraint x[1] + x[2] => 1;": "did you mean '>='?",
    "binary in;": "'in' is a reserved word",
    "minimize 1 + not 1;": "'not' binds more loosely",
    "binary z[i for i in S];": "takes sets as its indices",
    "binary z[1 in S];": "expected a name for the index",
    r'minimize "\q" == 1;': "this escape is not known",
    "minimize 1e999;": "the exponent of this number is past 400",
    f"minimize {'1' * 1300};": "more than 1200 digits",
    "integer k;": "the integer 'k' needs bounds",
    "binary z in 0..1;": "only a param, an integer, a real or a choice takes values",
    "binary z = 1;": "a variable takes no value",
    "let z;": "'let' needs '='",
    "binary z with penalty = 1;": "'binary' has no setting 'penalty'",
    "constraint c with slack = unary, slack = unary: x[1];": "'slack' is set twice",
    "integer k in 0..1 with encoding = onehot;": "there is no encoding 'onehot'",
    "integer k in 0..0.5;": "the bound of an integer must be a whole number",
    'integer k in {1, "a"};': "an integer takes a set of integers",
    "integer k in {1, 3, 4} with encoding = unary;": "needs evenly spaced values",
    "integer k in 0..1.5;": "for fractions, declare a real",
    "integer k; maximize k; constraint k >= x[1];": "imply no upper one",
    "choice c;": "needs a set to choose from",
    "choice c in {};": "this set is empty",
    "choice c in 1..1000000;": "a choice has at most 100,000 members",
    'choice c in {"a", "b"}; minimize c;': "this is one of a set of strings",
    'choice c in {"red", "blue"}; constraint c == "blues";': "did you mean 'blue'?",
    'choice c in {"a", "b"}; constraint c == x[1];': "is compared with one of a set of strings",
    'choice c in {"a", 1}; constraint c < "b";': "strings and numbers have no order",
    "choice c in P; constraint c < (1, 2);": "can only be compared by one '==' or '!='",
    "real r in 0..2 with step = 0.5; constraint r in 0..1;": "a range holds only its whole numbers",
    "real r;": "needs bounds or a step",
    "real r in {1, 2};": "a real takes a range",
    "real r in 0..1 with step = 0;": "a step must be above zero",
    "real r in 0.1..0.9 with step = 1;": "no multiple of the step 1 lies in 0.1..0.9",
    "soft s with cost = -1: x[1];": "a cost cannot be negative",
    "soft s with penalty = 1: x[1];": "it has cost",
    "output S;": "an output is a number",
    "output nothing;": "'nothing' is not declared",
    "set U = S union P;": "each member of this set has 2 parts",
    "graph H = S;": "'S' is not a graph",
    "graph H = graph(S, {(1, 7)});": "the node 7 is not in",
    "minimize sqrt(2) * x[1] + x[2]; minimize x[2];": "has no least step",
    "integer k in -1..1; minimize 1 / k;": "division by zero, when k = 0",
    "integer k in 0..1; constraint 1 / k >= 1;": "division by zero, when k = 0",
    "constraint forall(i in S)(x[i] <= 1);": "the loops come after the condition",
    "constraint forall(x[i] for i in S);": "the loops come after the condition",
    "constraint c {i in S}: x[i] <= 1;": "the loops come after the condition",
    "minimize sum(i in S)(x[i]);": "the loops come after the term",
    "minimize sum {i in S} x[i];": "the loops come after the term",
    "continuous z in 0..1;": "write 'real w in 0..1",
    "var 1..3: z;": "a variable is declared by its kind",
    "subject to c: x[1] <= 1;": "write 'constraint name:",
    "s.t. c: x[1] <= 1;": "write 'constraint name:",
    "solve minimize x[1];": "write 'minimize ...;' or",
    "param p {S};": "the index sets go in square brackets",
    "param p := 3;": "write '='",
    "constraint x[1] -> x[2];": "an implication is written",
    "constraint x[1] /\\ x[2];": "logic is written with",
    "minimize sum(x[i] for i in S where i > 1);": "a filter is written 'if'",
    "minimize x[1] mod 2;": "write '%'",
    "integer k in 2..1;": "the range 2..1 is empty",
    "binary w;": "'w' is declared twice",
    "constraint c: x[1]; constraint c: x[2];": "two constraints are named 'c'",
    "constraint x[1] + x[2];": "needs a comparison or a truth value",
    "constraint c with penalty = 0: x[1];": "a penalty must be above zero",
    "param p;": "no data is given for 'p'",
    "param p = x[1];": "a param cannot depend on a variable",
    "param p[S] = [i for i in S];": "a param cannot be a generator",
    "param p[i in S] = [i, 1];": "cannot use the param's index",
    "param p[S] = [1];": "'p' needs 2 entries here",
    'param p[S] = [1 / 3, "a"];': "expected a number for 'p'",
    "graph H[S];": "a graph takes no index",
    "graph H = 1;": "expected the name of a graph",
    "minimize later; param later = 1;": "used before its declaration",
    "minimize S;": "expected a number, but this is a set",
    "minimize sum(1 for i in 5);": "for a range, write 1..5",
    "minimize sum(1 for i in S if x[i]);": "a filter cannot depend on a variable",
    "minimize sum(1 for (i, j) in S);": "there are 2 names here",
    "minimize sum(1 for (i, i) in P);": "names two parts of one tuple",
    "minimize sum(p for p in P);": "'p' is a tuple",
    "minimize sum(i[1] for i in S);": "a loop index, which has no entries",
    "minimize w[x[1]];": "index of 'w' out of range: 0 is not in S, which is 1..2, when x[1] = 0",
    "minimize w[1, 2];": "'w' takes 1 index, but has 2",
    "minimize w[1/2];": "expected an integer",
    "minimize w[i for i in S];": "an index cannot be a generator",
    "minimize (i for i in S);": "a generator needs a function",
    "minimize (1, 2);": "a tuple can only be",
    "minimize G;": "'G' is a graph",
    "minimize size(S.nodes);": "'S' is not a graph",
    "minimize size(G.node);": "did you mean 'nodes'?",
    "minimize G.nodes[1];": "a set takes no index",
    "minimize G.weight(1, 2);": "a part of a graph is not a function",
    "minimize G.weight[1, 3];": "(1, 3) is not an edge",
    "minimize degree(G, 99);": "99 is not in the graph's set of nodes",
    "minimize complement(G);": "this is a graph",
    "set T = 1..2..3;": "a range has two ends",
    "set T = {1..3};": "a range is a set already",
    "set T = {1, (1, 2)};": "this member has 2 parts",
    "set T = [1, 1];": "holds 1 twice",
    "set T = S if 1 else 2;": "the two branches",
    "minimize x[1] % 0;": "division by zero",
    "minimize 0 < 1 + 1 in S;": "in a chain with 'in'",
    "minimize 1 in P;": "this has 1 part, but each member",
    "minimize (1, 2) == 1;": "different numbers of parts",
    "minimize sqr(2);": "did you mean 'sqrt'?",
    "minimize abs(i for i in S);": "does not take a generator",
    "minimize abs(1, 2);": "'abs' takes 1 argument, but has 2",
    "minimize sum(1);": "takes a generator, a set of numbers",
    "minimize min(i for i in 1..0);": "nothing to take the least",
    "minimize max(x[i] for i in 1..0);": "nothing to take the least",
    "minimize sum(c for c in N);": 'this is the string "red"',
    'minimize "a" < 1;': "has no order with a number",
    'binary z[N]; minimize z["rad"];': "did you mean 'red'?",
    "minimize 1 / 0;": "division by zero",
    "minimize log(x[1]);": "0 has no logarithm, when x[1] = 0",
    "minimize sqrt(-1);": "-1 has no square root",
    "minimize (-8)^(1/3);": "no fractional power",
    "minimize round(1, 0.5);": "the number of digits must be an integer",
    "minimize sqrt(sum(2^i * y[i] for i in 1..20));": "too many values for a table",
    "integer k in 0..40 with encoding = unary; minimize sqrt(k + x[1] / 3);": "too large as a table",
}


@pytest.mark.parametrize("text", LANGUAGE, ids=lambda text: text[:40])
def test_language(text):
    errors = run("compile", model(PRELUDE + text), EXAMPLES / "graph.json", status=1).stderr
    assert errors.startswith("model.qbm:2:") and LANGUAGE[text] in errors


POINTS = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
# The declarations, the data file's name and content, and the message.
DATA = [
    ("param p;", "a.json", '{"p": 1,, }', "this is not valid JSON"),
    ("param p;", "a.json", '{"p": 1, "p": 2}', "the key 'p' appears twice"),
    ("param p;", "a.json", '{"p": 1e99999999999}', "past 400"),
    ("param p;", "a.json", r'{"p": "\udc00"}', "half of a surrogate pair"),
    ("param p;", "a.json", "[1]", "a data file holds an object"),
    ("param p;", "a.json", '{"p": [1]}', "expected a number, but this is a list"),
    ("param p;", "a.json", b"\xff\xfe\x00\xd8", "neither UTF-8 nor UTF-16LE"),
    ("param p;", "a.json", b"{\0}", "this is not a text file"),
    ("param p;", "a.xlsx", b"PK\x03\x04", "damaged or cut short"),
    ("param p;", "a.json.gz", gzip.compress(b"{}" * 99)[:-9], "damaged or cut short"),
    ("param p[1..2];", "a.json", '{"p": 3}', "must be a list or an object"),
    ("param p[1..2];", "a.json", '{"p": [1, null]}', "entry 2 of 'p' is null"),
    ("param p[1..2];", "a.json", '{"p": {"3": 1}}', "the key 3 is not in 1..2"),
    ("param p[1..2]; minimize p[2];", "a.json", '{"p": {"1": 1}}', "the data has no value for 'p[2]'"),
    ("param p[1..2, 1..2];", "a.json", '{"p": {"1,1,1": 1}}', "more keys than 'p' has indices"),
    ("param p[1..2, 1..2];", "a.json", '{"p": {"1,1": 1, "1": {"1": 2}}}', "given twice"),
    ("param p[1..2]; minimize sum(p);", "a.json", '{"p": [0.5, "a"]}', "expected a number for 'p'"),
    ("set S;", "a.json", '{"S": [1, 1]}', "1 is in this set twice"),
    ("set S;", "a.json", '{"S": [0.5]}', "an index must be an integer or a string"),
    ("set S;", "a.json", '{"S": [[1, 2], [1]]}', "expected 2 entries, but this list has 1"),
    ("set S[1..2];", "a.json", '{"S": [[1], [[1, 2]]]}', "tuples of different lengths"),
    ("graph G;", "a.json", '{"G": {}}', "lacks the key 'edges'"),
    ("graph G;", "a.json", '{"G": [[1]]}', "an edge is [u, v]"),
    ("graph G;", "a.json", '{"G": {"nodes": [[1, 2]], "edges": []}}', "a node must be"),
    ("graph G;", "a.json", '{"G": {"nodes": [1], "edges": [[1, 2]]}}', "the node 2 is not in"),
    ("graph G;", "a.json", '{"G": [[1, 2, 3], [2, 1, 4]]}', "has the weight 4 here, but 3 earlier"),
    ("graph G; graph H;", "a.clq", "p edge 1 0", "cannot tell which of the model's names"),
    ("graph G;", "a.clq", "p cnf 1 0", "this file is a model, not a graph"),
    ("graph G;", "a.clq", "p edge 2 3\ne 1 2", "the header promises 3 edges"),
    ("graph G;", "a.clq", "p edge 2 1\nx 1 2", "expected an edge"),
    ("graph G;", "a.clq", "p edge 2 1\ne 1 3", "a node must be in 1..2"),
    ("graph G;", "a.clq", "p edge 2 1\ne 1 2 3 4", "expected the end of the line"),
    ("graph G;", "a.clq", "e 1 2", "expected the line 'p edge"),
    ("graph G;", "a.clq", "p edge 2 1\nx 1 2", "expected an edge, as in 'e 1 2'"),
    ("graph G;", "gset", "2 2\n1 2 1", "the header promises 2 edges"),
    ("graph G;", "list", "a,b", "two nodes with space between them"),
    ("graph G;", "list", "", "holds no graph"),
    ("param d[1..2, 1..2];", "a.tsp", "NAME: a", "expected NODE_COORD_SECTION"),
    ("param d[1..2, 1..2];", "a.tsp", "TOUR_SECTION", "holds a tour"),
    ("param d[1..2, 1..2];", "a.tsp", "NODE_COORD_SECTION", "DIMENSION must come before"),
    (
        "param d[1..2, 1..2];",
        "a.tsp",
        "DIMENSION: 2\nEDGE_WEIGHT_SECTION",
        "EDGE_WEIGHT_FORMAT must come before",
    ),
    ("param d[1..2, 1..2];", "a.tsp", POINTS.replace("EUC_2D", "XRAY1"), "'XRAY1' is not supported"),
    ("param d[1..2, 1..2];", "a.tsp", POINTS + "1 0 0\n1 1 1", "city 1 is listed twice"),
    ("param d[1..2, 1..2];", "a.tsp", POINTS + "1 0 1e30", "this coordinate is too large"),
    ("param d[1..2, 1..2];", "a.tsp", POINTS + "1 0 0\n2 1 1\n3 2 2", "more data than DIMENSION 2"),
    ("param p;", "a.csv", "\n,,\n", "this table is empty"),
    ("param p;", "a.csv", "q\n1", "no header of this table is a param"),
    ("param p;", "a.csv", "k,p\na,1\nb,2", "has no index, but a second value"),
    ("param p;", "a.csv", "k,p\na,", "'p' has no value"),
    ("param p;", "a.csv", "p,1\np,2", "'p' is set twice"),
    ("param p;", "a.csv", "p,1,2", "a name takes one value"),
    ("param p[1..2];", "a.csv", "k,p,P\n1,1,1", "two columns are headed 'p'"),
    ("param d[1..2, 1..2];", "a.csv", "k,d\n1,1", "needs 2 columns of keys"),
    ("param d[1..2, 1..2];", "a.csv", ",1,1\n1,0,0\n2,0,0", "two columns are headed '1'"),
    ("param d[1..2, 1..2];", "a.csv", ",1,2,3\n1,0,0,0\n1,0,0,0", "the key '1' is repeated"),
    ("set A; param d[A, A];", "a.csv", "1,1,5\n1,2,6\n2,1,7\n2,2,8", "two keys and a value, or a matrix"),
    ("graph G;", "a.csv", "1,2,3,4", "a table of edges has two columns"),
]


@pytest.mark.parametrize(("text", "name", "content", "message"), DATA, ids=[case[3] for case in DATA])
def test_data(text, name, content, message):
    assert message in run("compile", model(text), write(name, content), status=1).stderr


def test_a_matrix_with_totals():
    write("a.csv", "k,a,b,Total\nx,1,2,3")
    result = run("compile", model("set A; set B; param d[A, B];"), "-Dd=a.csv", status=1)
    assert "a.csv:1:7: error: row 1: the matrix ends in totals" in result.stderr


@pytest.mark.parametrize(
    ("text", "definition", "message"),
    [
        ("set S;", "S=0.5..2", "the ends of a range must be integers"),
        ("param p[1..2];", "p=no.json", "no.json: error: cannot read this file"),
        ("set S;", "S=a.tsp", "a TSPLIB file gives distances"),
        ("set S[1..2];", "S=a.csv", "an array of sets comes from JSON"),
        ("param p[1..2];", "p=a.csv", "no column is headed 'p'"),
    ],
)
def test_definitions(text, definition, message):
    write("a.tsp", POINTS + "1 0 0\n2 1 1")
    write("a.csv", "a,b,c\n1,2,3\n")
    assert message in run("compile", model(text), "-D", definition, status=1).stderr


def lp(objective="x", rows="", rest="bin\n x\n"):
    return f"min\n {objective}\nst\n {rows}\n{rest}end\n"


def changed(path, old, new):
    text = (path if isinstance(path, Path) else SEEDS / path).read_text()
    assert old in text
    return text.replace(old, new, 1)


RELEASED_IR, RELEASED_JSON = (ROOT / "tests" / "released" / f"version-1.{each}" for each in ("qir", "json"))
TABLE = "quboc_ir 1; integer k in 0..1; table t;"
MODELS = [
    ("a.qbm", "", "the model is empty"),
    ("a.docx", "", "cannot tell the format of the model"),
    ("a.lp", "x + y", "expected 'Minimize' or 'Maximize'"),
    ("a.lp", lp(rest="max\n x\n"), "this is a second"),
    ("a.lp", lp("x y"), "expected '+', '-' or a section"),
    ("a.lp", lp("x * x"), "must stand in square brackets"),
    ("a.lp", lp("[ x ] / 2"), "expected '*' and a variable"),
    ("a.lp", lp("[ x^2 x^2 ] / 2"), "expected '+', '-' or ']'"),
    ("a.lp", lp("[ x^2 ] / 3"), "expected 2"),
    ("a.lp", lp("x + "), "expected"),
    ("a.lp", lp(rows="x <> 1"), "expected '+', '-', '<='"),
    ("a.lp", lp(rows="x <= 2 x"), "must be one number"),
    ("a.lp", lp(rows="0 <= x >= 1"), "must point the same way"),
    ("a.lp", lp(rows="x = 2 -> x >= 1"), "an indicator starts with a binary variable"),
    ("a.lp", lp(rest="sos\n s1: S3:: x:1\n"), "expected a set"),
    ("a.lp", lp(rest="pwlobj\n x: (0, 1)\n"), "the section 'pwlobj' is not supported"),
    ("a.lp", lp("[ x^2 ] / 2", rest=""), "error: the variable 'x' is continuous"),
    ("a.lp", lp("[ -2 x^2 ] / 2", rest="general\n x\n"), "the integer 'x' has no upper bound"),
    ("a.lp", lp("- x", rest="bounds\n x <= 1e19\ngeneral\n x\n"), "is past 2^60"),
    ("a.mps", changed("mps/all.mps", "ENDATA", ""), "expected ENDATA"),
    ("a.mps", changed("mps/all.mps", "QUADOBJ", "GENCONS"), "the section 'GENCONS' is not supported"),
    ("a.mps", " a b\n", "expected a section such as ROWS"),
    ("a.mps", changed("mps/all.mps", "MAX", "UP"), "expected MAX or MIN"),
    ("a.mps", changed("mps/all.mps", " L  most", " X  most"), "expected N, L, G or E"),
    ("a.mps", changed("mps/all.mps", " L  most", " L  gain"), "the row 'gain' is declared twice"),
    ("a.mps", changed("mps/all.mps", " L  most", " L  more"), "the row 'most' is not among the ROWS"),
    ("a.mps", changed("mps/all.mps", "'INTEND'", "'END'"), "expected 'INTORG' or 'INTEND'"),
    ("a.mps", changed("mps/all.mps", "a         band", "a         gain"), "already has a coefficient"),
    (
        "a.mps",
        changed("mps/all.mps", "a         band                 1", "a"),
        "expected a variable, and one or two rows",
    ),
    ("a.mps", changed("mps/all.mps", "rhs       least", "two       least"), "a second vector"),
    ("a.mps", changed("mps/all.mps", "BV bnd       d", "XY bnd       d"), "the bound type 'XY'"),
    ("a.mps", changed("mps/all.mps", "UP bnd       a", "UP bnd       z"), "is not among the COLUMNS"),
    (
        "a.mps",
        changed("mps/all.mps", "ROWS", "OBJNAME\n most\nROWS").replace("QUADOBJ", "ENDATA"),
        "a row of type N",
    ),
    ("a.cnf", "1 2 0", "expected the line 'p cnf"),
    ("a.cnf", "p sat 1 1", "expected 'cnf' or 'wcnf'"),
    ("a.cnf", "p cnf 1 2\n1 0", "the header promises 2 clauses"),
    ("a.cnf", "p cnf 1 1\n2 0", "must be in -1..1"),
    ("a.wcnf", "-1 1 0", "a weight cannot be negative"),
    ("a.opb", "", "expected an objective or a constraint"),
    ("a.opb", "[3] +1 x1 >= 1;", "a soft constraint needs the line"),
    ("a.opb", "* #constraint= 2\n+1 x1 >= 1;", "the header promises 2 constraints"),
    ("a.opb", "-x1 >= 1;", "a term starts with its coefficient"),
    ("a.opb", "+1 ~ x1 >= 1;", "a variable right after '~'"),
    ("a.opb", "+1 x1 > 1;", "expected '>=', '<=' or '='"),
    ("a.opb", "+1 x1 >= 1", "expected ';'"),
    ("a.sparse", "2 2\n1 2 1\n2 1 1", "already has an entry"),
    ("a.sparse", "2 2\n1 2 1", "the header promises 2 entries"),
    ("a.qubo", "0 0 1", "expected the line 'p qubo"),
    (
        "a.qir",
        "quboc_ir 3; integer a in 0..7; derived m; define m = max(a, 3) to 5;",
        "has bounds only after 'bound'",
    ),
    ("a.qir", "quboc_ir 3; derived m; define m = max(m);", "does not come before it"),
    ("a.qir", "quboc_ir 3; integer a in 0..7; derived m; define m = all(a);", "is not a truth"),
    ("a.qir", "quboc_ir 3; integer a in 0..7; derived m; define m = modulo(a) by 0;", "a positive modulus"),
    ("a.qir", "quboc_ir 3; array 1 { axis 1 2; entries 1; otherwise 0; }", "one entry for each point"),
    ("a.qir", "quboc_ir 3; integer a in 0..7 values 0 3;", "start and end at its bounds"),
    ("a.qir", 'quboc_ir 3; integer a in 0..1 members "x";', "a member for each of its positions"),
    ("a.qir", "quboc_ir 5;", "this is version 5 of the IR"),
    ("a.qir", 'quboc_ir 2; passes encode; options colour "red"; source { }', "records the option 'colour'"),
    ("a.qir", 'quboc_ir 2; passes encode; options cap "-1"; source { }', "records '-1' for the option 'cap'"),
    (
        "a.qir",
        changed(RELEASED_IR, "form square", "form square certificate range bound 9"),
        "for all constraints or for none",
    ),
    (
        "a.qir",
        "quboc_ir 2; binary a; constraint c { a == 1 certificate range bound 1; }",
        "cannot come before 'weigh'",
    ),
    ("a.opb", "* Obj. scale : 0\nmin: +1 x1;", "expected a factor other than 0"),
    ("a.qir", "quboc_ir 1; bit a;", "expected a statement"),
    ("a.qir", 'quboc_ir 1; binary "a;', "this string is not closed"),
    ("a.qir", r'quboc_ir 1; binary "\q";', "an escape that JSON does not allow"),
    ("a.qir", "quboc_ir 1; binary a[b c];", "expected ']'"),
    ("a.qir", "quboc_ir 1; binary a; binary a;", "declared twice"),
    ("a.qir", "quboc_ir 1; integer a in 2..1;", "expected a whole number in 2.."),
    ("a.qir", "quboc_ir 1; keep all;", "expected one of feasible"),
    ("a.qir", "quboc_ir 1; minimize { a; }", "the variable 'a' is not declared"),
    ("a.qir", "quboc_ir 1; minimize { 1; } minimize { 1; }", "a second objective"),
    ("a.qir", "quboc_ir 1; binary a; constraint c { a <= a; }", "the right side must be a number"),
    ("a.qir", r'quboc_ir 1; constraint c { ["\u0000"] 1; }', "a label cannot hold a NUL"),
    ("a.qir", "quboc_ir 1; constraint c penalty -1 { }", "must be positive and exact"),
    ("a.qir", "quboc_ir 1; scale 2;", "needs its source"),
    ("a.qir", TABLE, "has no values"),
    ("a.qir", TABLE + "values t of k = 1;", "one value for each point"),
    ("a.qir", TABLE + "values k of k = 1 2;", "must be declared as a table"),
    ("a.qir", TABLE + "values t of k k = 1 2 3 4;", "must list its inputs once each"),
    ("a.qir", TABLE + "values t of t = 1 2;", "has a table as an input"),
    ("a.qir", changed(RELEASED_IR, "decode a", "decode b"), "expected 'decode' of 'a'"),
    ("a.qir", changed(RELEASED_IR, "decode a = a", "decode a = a*b"), "is not affine"),
    ("a.qir", changed(RELEASED_IR, "encode scale", "scale"), "'scale' is done, but 'encode' is not"),
    ("a.qir", changed(RELEASED_IR, "binary a", "spin a"), "must be binary after 'encode'"),
    ("a.qir", changed(RELEASED_IR, "minimize", "maximize"), "must be minimized"),
    ("a.qir", changed(RELEASED_IR, "weight 40", "weight 0.5"), "needs a positive integer weight"),
    ("a.qir", changed(RELEASED_IR, "form two_value", "form square"), "bounds that do not suit its form"),
    ("a.qir", "quboc_ir 1; passes encode scize; source { }", "this quboc has no such pass"),
    ("a.qir", "quboc_ir 1; passes encode tabulate; source { }", "'tabulate' is done, but 'scale' is not"),
    ("a.qir", "quboc_ir 1; scale 1/0;", "expected a number"),
    (
        "a.json",
        changed(RELEASED_JSON, '"encode"', '"encode","t!"'),
        "the pass 't!' is done, but this quboc has no such pass",
    ),
    ("a.qir", "quboc_ir 1; device_factor 0;", "the device factor must be positive"),
    ("a.qir", "quboc_ir 1; objective_error -1;", "error cannot be negative"),
    ("a.json", changed(RELEASED_JSON, '"decode"', '"run": {"index": 3, "of": 2}, "decode"'), "one of those"),
    ("a.json", "{}", "was not compiled by quboc"),
    (
        "a.json",
        changed(RELEASED_JSON, '"version": 1', '"version": 3'),
        "this is version 3 of the compiled file",
    ),
    ("a.json", changed(RELEASED_JSON, '"a": {', '"z": {'), "the decode map lacks 'a'"),
    (
        "a.json",
        changed(RELEASED_JSON, '["a","b"', '["a","a"'),
        "this compiled file is damaged: two variables are named",
    ),
]


@pytest.mark.parametrize(("name", "content", "message"), MODELS, ids=[case[2] for case in MODELS])
def test_model_formats(name, content, message):
    assert message in run("compile", write(name, content), status=1).stderr


def test_bounds_that_hold_no_integer():
    assert (
        "no integer lies within"
        in run("compile", write("a.lp", lp(rest="bounds\n 0.2 <= x <= 0.8\ngen\n x\n")), status=3).stderr
    )


def test_infeasibility_that_only_later_steps_prove():
    model("binary x[1..5]; minimize x[1]; constraint sum((2*i + 3) * x[i] for i in 1..5) == 10;")
    assert "the model is infeasible" in run("verify", "model.qbm", "--no-presolve", status=3).stderr
    assert json.loads(run("solve", "model.qbm", "--json", status=3).stdout)["status"] == "infeasible"
    model("binary a, b; constraint 1.01*a + 1.01*b <= 2.02; constraint a + b >= 2;")
    assert (
        "once the constraints are rounded" in run("compile", "model.qbm", "--precision", 1, status=1).stderr
    )


USAGE = {
    "": "Usage:",
    "compil a.qbm": "did you mean 'compile'?",
    "compile": "MODEL is required",
    "compile a.qbm --keep all": "--keep takes one of",
    "compile a.qbm --penalty -1": "--penalty takes",
    "compile a.qbm --max-runs 0": "--max-runs must be in",
    "compile a.qbm -D n": "-D takes NAME=VALUE",
    "compile a.qbm --gamma x": "--gamma takes",
    "compile a.qbm --to qasm2 --gamma 1": "one angle for each layer",
    "compile a.qbm --to qasm2 --layers 99999": "--layers must be in",
    "compile a.qbm --to qasm2 --gamma 1e308 --beta 1e308 --no-presolve": "not a finite number",
    "compile a.qbm --h-range 1,2": "must hold 0",
    "compile a.qbm --h-range 1,2,3": "one number for a symmetric range",
    "compile a.qbm --h-range -1,0 --no-presolve": "no factor fits",
    "compile a.qbm --to xml": "there is no format 'xml'",
    "compile a.qbm -o a.xml": "cannot tell the format of a.xml",
    "compile a.qbm -o a.lp.gz": "does not compress",
    "compile a.qbm --stop-after scale -o a.json": "needs a finished QUBO",
    "compile a.qbm --print-after none": "there is no pass 'none'",
    "compile a.qbm --split-components --quadratize split": "cannot be combined",
    "compile out.json -D n=1": "holds its own data",
    "decode out.json out.json --first-bit top": "--first-bit takes one of left, right",
    "opt a.qbm --passes weigh,simplify": "'simplify' cannot run after 'weigh'",
    "solve a.qbm --reads -1": "cannot be negative",
    "solve a.qbm --stop-after scale": "cannot solve a model that is not compiled",
    "solve part.1.json": "cannot solve split components",
    "verify part.1.json": "cannot verify one part",
    "explain a.qbm -o a.pdf": "an explanation is",
    "decode out.json": "a compiled file and then its samples",
    "decode a.qbm samples": "is not a compiled .json or .qir",
    "decode part.1.json samples part.2.json samples": "decode each on its own",
    f"decode out.json empty {SEEDS / 'json' / 'small.json'} samples": "of different models",
}


@pytest.mark.parametrize("command", USAGE, ids=lambda command: command[:50])
def test_bad_usage(command):
    run("compile", write("a.qbm", "binary a, b; minimize a + b;"), "-o", "out.json")
    run("compile", "a.qbm", "--keep", "feasible", "--split-components", "-o", "part.json")
    write("samples", "1")
    write("empty", "")
    assert USAGE[command] in run(*command.split(), status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"a.qbm": "param size = 1;", "a.json": '{"sise": 2}'}, "does not use 'sise'\n"),
        (
            {"a.qbm": "param p;", "a.json": '{"p": 1}', "b.json": '{"p": 2}'},
            "replaces the data for 'p' in a.json",
        ),
        ({"a.qbm": b"# caf\xe9\nbinary a;"}, "read as Windows-1252"),
        ({"a.qbm": "graph G;", "a.json": '{"G": {"edges": [], "node": []}}'}, "so 'node' is not used"),
        ({"a.qbm": "graph G;", "a.clq": "p edge 2 1\ne 1 1"}, "from a node to itself"),
        ({"a.qbm": "graph G;", "a.clq": "p edge 2 0\nn 1 5"}, "the weights of nodes are not used"),
        ({"a.qbm": "graph G;", "a.clq": "p edge 2 0\ne 1 2"}, "the header promises 0 edges"),
        ({"a.qbm": "graph G;", "list": "2 1\n1 2"}, "read as the numbers of nodes and edges"),
        ({"a.qbm": "graph G;", "a.csv": "city1,city2\nA,B"}, "this row is read as an edge"),
        ({"a.lp": "min\n x\nbin\n x"}, "has no 'End'"),
        (
            {"a.mps": changed("mps/all.mps", "a                    3", "a                   -1")},
            "removes the default lower bound",
        ),
        ({"a.qbm": "binary a, b; minimize 2^60 * (2*a*b - a - b);"}, "the energy has numbers past 2^53"),
    ],
)
def test_warnings(arguments, message):
    errors = run("compile", *(write(name, content) for name, content in arguments.items())).stderr
    assert "warning: " in errors and message in errors


def test_the_first_of_many_unknown_nodes_is_named_on_any_number_of_threads():
    edges = ",\n".join(["[1, 2]"] * 65_000 + ["[1, 3]"] * 70_000)
    data = write("a.json", f'{{"G": {{"nodes": [1, 2], "edges": [\n{edges}]}}}}')
    for threads in (1, 3):
        errors = run("compile", model("graph G;"), data, "--threads", threads, status=1).stderr
        assert "a.json:65002:1: error: the node 3" in errors


def test_errors_stop_at_twenty():
    stderr = run("compile", model("".join(f"constraint x{k};" for k in range(30))), status=1).stderr
    assert stderr.count("error:") == 20 and "stopping after 20 errors" in stderr

"""Files that are easy to misread, each with its right reading. Real tools write the samples where they can."""

import io
import json
import random
import subprocess
import tarfile
import warnings

import networkx as nx
import pytest
from support import ROOT, edge_set, file, program, read_with_notes, refused

from fcrit import Graph, InputError, InputWarning, TooLargeError, formats
from fcrit.formats.files.limits import MAX_LINE, MAX_NESTING

CASES = ROOT / "tests" / "fixtures" / "verdicts"
PATH = CASES / "bench" / "instances" / "path.dimacs"
CYCLE = [(v, (v + 1) % 5) for v in range(5)]


def edges_of(pairs):
    return set(map(frozenset, pairs))


@pytest.mark.parametrize(
    ("name", "choices", "vertices", "edges"),
    [
        ("reopened.dot", {}, 3, ["ca", "cb"]),
        ("cytoscape.json", {}, 3, ["ab", "bc"]),
        ("text-ids.json", {"format": "json-by-id"}, 3, ["01", "02"]),
        ("text-ids.json", {"format": "json-by-place"}, 3, ["20", "21"]),
        ("two-layers.gr", {}, 4, [(1, 3), (1, 4), (2, 3)]),
        ("triangle.kthlist", {}, 3, [(1, 2), (1, 3), (2, 3)]),
        ("showg.txt", {}, 5, CYCLE),
        ("showg-untitled.txt", {}, 5, CYCLE),
        ("incremental.s6", {"index": 3}, 5, [(0, 3), (0, 4), (1, 4), (2, 4), (3, 4)]),
        ("big-endian.pc", {}, 300, [(v + 1, (v + 1) % 300 + 1) for v in range(300)]),
        ("one-graph.tar.gz", {}, 3, [(1, 2), (2, 3)]),
        ("path.col.lzma", {}, 3, [(1, 2), (2, 3)]),
    ],
)
def test_the_collected_graphs(name, choices, vertices, edges):
    for saved_as in name, "input":
        graph, notes = read_with_notes((CASES / name).read_bytes(), saved_as, **choices)
        assert (graph.n, edge_set(graph), notes) == (vertices, edges_of(edges), "")


@pytest.mark.parametrize(
    ("words", "code", "printed"),
    [
        (["solve", CASES / "star.dimacs"], 0, "optimal: a critical set of size 6"),
        (["reference", "vertex-cover", CASES / "text-ids.json"], 2, "--from json-by-id or --from json-by-place"),
        (["info", CASES / "hitting-set.hgr"], 2, "a hypergraph"),
        (["reduce", "sat", CASES / "xor.cnf", "-o", "x.dimacs"], 2, "XOR clauses"),
        (["verify", PATH, CASES / "cut.log"], 0, "valid: a critical set of size 10"),
        (["verify", PATH, CASES / "z3.out"], 0, "valid: a critical set of size 10"),
        (["verify", PATH, CASES / "stamped.log"], 0, "valid: a critical set of size 10"),
    ],
)
def test_the_collected_commands(words, code, printed, fcrit):
    assert printed in fcrit(*words, code=code).output


@pytest.mark.parametrize("flags", [[], ["--allow-truncated"]])
def test_a_clause_that_the_header_counts_is_kept(flags, fcrit):
    assert "no 0 at its end" in fcrit("reduce", "sat", CASES / "no-last-zero.cnf", *flags, "-o", "x.dimacs").stderr
    assert "(NO)" in fcrit("solve", "x.dimacs").stdout


def test_a_formula_that_may_end_inside_its_last_clause_is_refused():
    # With the literal 2 that it has lost, the formula is satisfiable.
    with pytest.raises(InputError, match="allow_truncated"):
        formats.read_formula(file("p cnf 2 2\n1 0\n-1 "))
    with pytest.warns(InputWarning, match="may turn a YES into a NO"):
        assert formats.read_formula(file("p cnf 2 2\n1 0\n-1 "), allow_truncated=True).clauses == ((1,), (-1,))


def test_a_truncated_file_says_what_that_may_do():
    with pytest.warns(InputWarning, match="may turn a NO into a YES"):
        assert formats.read_formula(file("p cnf 2 3\n1 0\n-1"), allow_truncated=True).clauses == ((1,),)
    assert "may turn a NO into a YES" in read_with_notes("p edge 3 3\ne 1 2\n", allow_truncated=True)[1]


@pytest.mark.parametrize(
    ("text", "name"), [("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QDIMACS"), ("p inccnf\n1 2 0\na 1 0\n", "iCNF")]
)
def test_other_kinds_of_formula_are_named(text, name):
    with refused(name):
        formats.read_formula(file(text))
    with refused("a formula, not a graph"):
        formats.read_graph("input")


@pytest.mark.parametrize(
    "text", ["p hs 3 2\n1 2\n2 3\n", "p htd 3 1\n1 1 2\n", "p sat 2\n(+(1 2))\n", "p other 3 1\n1 2 3\n"]
)
def test_a_problem_word_for_something_else_is_never_a_graph(text):
    with refused("not a graph|hyperedge"):
        formats.read_graph(file(text))


def test_two_layers_with_a_vertex_order():
    assert edge_set(read_with_notes("p ocr 1 2 2 1\n2\n1\n3\n1 2\n1 3\n")[0]) == edges_of([(1, 2), (1, 3)])


def test_defaults_of_dot_and_gexf():
    assert formats.read(CASES / "defaults.dot", "attr:t").thresholds.tolist() == [2, 2, 1]
    gexf = """<gexf><graph><attributes class="edge"><attribute id="0" title="t"><default>9</default></attribute>
    </attributes><attributes class="node"><attribute id="0" title="t"><default>2</default></attribute></attributes>
    <nodes><node id="a"/><node id="b"><attvalues><attvalue for="0"
    value="1"/></attvalues></node></nodes></graph></gexf>"""
    assert formats.read(file(gexf), "attr:t").thresholds.tolist() == [2, 1]


def random_dot(draw, depth=0):
    def ends():
        if depth < 2 and draw.random() < 0.4:
            return f"{draw.choice(['subgraph s', 'subgraph t', ''])} {{ {random_dot(draw, depth + 1)} }}"
        return draw.choice("abcdefgh")

    statements = [lambda: f"node [t={draw.randint(1, 9)}]", lambda: f"{ends()} -- {ends()}", ends]
    statements.append(lambda: f"{ends()} [t={draw.randint(1, 9)}]")
    return "; ".join(draw.choice(statements)() for _ in range(draw.randint(1, 4)))


def test_dot_is_read_as_graphviz_reads_it():
    gvpr, draw = program("gvpr"), random.Random(0)
    script = 'N { printf("%s %s\\n", name, t) } E { printf("%s %s edge\\n", tail.name, head.name) }'
    for _ in range(150):
        file(f"graph {{ node [t=1]; {random_dot(draw)} }}")
        lines = [line.split() for line in subprocess.check_output([gvpr, script, "input"], text=True).splitlines()]
        if lines:
            with warnings.catch_warnings(action="ignore"):
                instance = formats.read("input", "attr:t")
            thresholds = {words[0]: int(words[1]) for words in lines if len(words) == 2}
            assert dict(zip(instance.names, instance.thresholds.tolist(), strict=True)) == thresholds
            assert edge_set(instance.graph) == edges_of(w[:2] for w in lines if len(w) == 3 and w[0] != w[1])


@pytest.mark.parametrize("graph", [nx.path_graph(3), nx.path_graph("abc")])
def test_cytoscape_as_networkx_writes_it(graph):
    content = nx.cytoscape_data(graph)
    for shape in content, content["elements"], content["elements"]["nodes"] + content["elements"]["edges"]:
        assert read_with_notes(json.dumps(shape))[0] == Graph.of(graph)


@pytest.mark.parametrize(
    "tool",
    [
        *(f"showg {form}" for form in ("", "-a", "-A", "-e", "-d", "-c", "-t", "-ta", "-tA", "-F", "-l12", "-el12")),
        *(f"showg -q {form}" for form in ("", "-a", "-e", "-t", "-ta", "-l12")),
        *("listg -b", "listg -cl12", "copyg -q -i", "copyg -q -s", "planarg -q -p"),
    ],
)
def test_what_nauty_prints(tool):
    graphs = [nx.wheel_graph(6), nx.cycle_graph(6), nx.empty_graph(6), nx.path_graph(11), nx.path_graph(2)]
    name, *flags = tool.split()
    stream = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)
    printed = subprocess.run([program(f"nauty-{name}"), *flags], input=stream, capture_output=True, check=True).stdout
    for index, expected in enumerate(graphs, 1):
        graph = read_with_notes(printed, index=index)[0]
        assert (graph.n, edges_of(graph.edges.tolist())) == (len(expected), edges_of(expected.edges))


@pytest.mark.parametrize("tool", ["directg -qT", "multig -qT -e7", "vcolg -qT -m2"])
def test_nautys_graphs_on_one_line(tool):
    name, *flags = tool.split()
    printed = subprocess.check_output([program(f"nauty-{name}"), *flags], input=b"Dhc\n")
    assert edge_set(read_with_notes(printed, index=2)[0]) == edges_of(CYCLE)


@pytest.mark.parametrize("form", ["-M", "-W", "-G", "-H", "-s"])
def test_nautys_output_for_other_programs_is_named(form):
    with refused("this is (input for Magma|TSPLIB|a summary)"):
        formats.read_graph(file(subprocess.check_output([program("nauty-listg"), form], input=b"Dhc\n")))


def test_planar_code_in_either_byte_order():
    big = (CASES / "big-endian.pc").read_bytes()
    little = big[:16] + bytes(byte for pair in zip(big[17::2], big[16::2], strict=True) for byte in pair)
    assert read_with_notes(little)[0] == read_with_notes(big)[0]


def test_an_archive_of_several_files_is_refused():
    with tarfile.open("two.tgz", "w:gz") as archive:
        for name in "a.gr", "b.gr":
            archive.addfile(tarfile.TarInfo(name), io.BytesIO())
    with refused("2 files .*'a.gr', 'b.gr'"):
        formats.read_graph("two.tgz")


@pytest.mark.parametrize("text", ["a b\nb A\n", "graph { Bay -- BAY }", '{"nodes": ["é", "É"], "links": []}'])
def test_names_that_differ_in_case_get_a_note_in_every_format(text):
    assert "apart" in read_with_notes(text)[1]


NESTED = {
    "graphml": lambda depth: "<graphml><graph>" + "<a>" * (depth - 2) + "</a>" * (depth - 2) + "</graph></graphml>",
    "gexf": lambda depth: "<gexf><graph>" + "<a>" * (depth - 2) + "</a>" * (depth - 2) + "</graph></gexf>",
    "gml": lambda depth: "graph [ " * depth + "] " * depth,
    "dot": lambda depth: "graph {" + "{" * depth + "}" * depth + "}",
    "json": lambda depth: '{"nodes": [], "links": [], "[\\"": ' + "[" * (depth - 1) + "]" * (depth - 1) + "}",
}


@pytest.mark.parametrize("nested", NESTED.values(), ids=NESTED)
def test_the_limit_on_nesting(nested):
    assert read_with_notes(nested(MAX_NESTING))[0].n == 0
    for depth in MAX_NESTING + 1, 100_000:
        with refused(f"nested more than {MAX_NESTING} deep", TooLargeError):
            formats.read_graph(file(nested(depth)))


@pytest.mark.parametrize("start", ["p edge 2 1\n", "a,b\n", "*Vertices 2\n"])
def test_the_limit_on_a_lines_length(start):
    with refused("line 2: the line is longer than 64.0 MB", TooLargeError):
        formats.read_graph(file(start + "7" * (MAX_LINE + 1)))


@pytest.mark.parametrize(
    "text",
    [
        "p edge 999 99\n" + "e 123 456\n" * 40 + "x\n",
        "e 123 456\n" * 40 + "x\n",
        "40\n" + ("01" * 20 + "\n") * 39 + "01x\n",
        "<!DOCTYPE graphml " + "[]" * 60 + "\n",
    ],
    ids=["dimacs", "dimacs without a header", "matrix of bits", "doctype"],
)
def test_a_file_that_fits_a_format_until_its_last_line_is_refused_without_endless_backtracking(text):
    with pytest.raises(InputError):
        formats.read_graph(file(text))

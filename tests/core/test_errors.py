import ast
import pickle
import re

import networkx as nx
import pytest
from support import ROOT

from fcrit import InputError, reductions
from fcrit.errors import option, shown


def test_python_users_read_keywords_and_shell_users_flags(fcrit):
    with pytest.raises(InputError, match="planarize=True") as caught:
        reductions.vertex_cover(nx.complete_graph(5))
    assert "--" not in str(caught.value)
    assert ("planarize", True) in caught.value.options
    assert pickle.loads(pickle.dumps(caught.value)).options == caught.value.options
    nx.write_graph6(nx.complete_graph(5), "k5.g6")
    message = fcrit("reduce", "vertex-cover", "k5.g6", "-o", "x.dimacs", code=2).stderr
    assert "--planarize" in message
    assert "=True" not in message


def test_a_users_text_cannot_pose_as_an_option():
    assert InputError(f"no vertex {shown(option('planarize', True))}").options == []


HELP_FIELDS = ("summary", "meaning_of_k")


def test_no_message_of_the_library_spells_a_flag():
    for folder in "core", "reductions", "solvers", "formats", "generators", "campaigns", "drawing":
        for path in (ROOT / folder).rglob("*.py"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
            # A collection's manifest and README record whole commands for the shell, which are no messages.
            texts = [text for text in texts if text != " --solver local-search --proof " and "```sh" not in text]
            # The table of sources holds the help of their commands.
            fields = [node for node in nodes if isinstance(node, ast.keyword) and node.arg in HELP_FIELDS]
            helps = [getattr(field.value, "value", None) for field in fields]
            texts = [text for text in texts if text not in helps]
            assert not [text for text in texts if re.search(r" --[a-z]{2}", text)], path


@pytest.mark.parametrize(
    ("message", "kept"),
    [
        ("it is odd; pass " + option("k"), "it is odd"),
        ("it is odd; mend it; or pass " + option("k", "a; b"), "it is odd; mend it"),
        ("'a; b' is odd; if it is a name, pass " + option("header", False), "'a; b' is odd"),
        (option("k") + " is too low; raise it", "`k` is too low; raise it"),
    ],
)
def test_only_whole_remedies_that_name_an_option_are_left_out(message, kept):
    assert InputError(message).without_options == kept

import copy
import json
import os
import subprocess

import pytest

from support.paths import ROOT

CHECKER = ROOT / "checker" / "check_certificate.gp"


def check(directory, texts):
    """The checker's exit status, and the first word of each line that it prints."""
    (directory / "certificates.json").write_text("\n".join(texts))
    done = subprocess.run(["gp", "-q", "-f", CHECKER], env=os.environ | {"CERTIFICATE": str(directory / "certificates.json")},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.stderr == ""
    return done.returncode, [line.split()[0] for line in done.stdout.splitlines()]


def falsified(node, path=()):
    """Each way to change one value, or to leave one out, with its path."""
    if isinstance(node, (dict, list)):
        for key in node if isinstance(node, dict) else range(len(node)):
            if (*path, key) == ("twist",) or key == "gives":
                removals = []
            else:
                removals = [copy.copy(node)]
                del removals[0][key]
            yield from (((*path, key, "left out"), removal) for removal in removals)
            for changed_path, value in falsified(node[key], (*path, key)):
                changed = copy.copy(node)
                changed[key] = value
                yield changed_path, changed
    elif isinstance(node, bool):
        yield path, not node
    elif isinstance(node, str):
        others = {"CLZ": "Zhai", "Zhai": "CLZ", "table": "single curve", "single curve": "table", "computed": "table"}
        yield from [] if path[-1] == "gives" else [(path, others.get(node, node + "x"))]
    else:
        yield from ((path, node + change) for change in (1, -1))


def test_all_178_sample_curves_are_accepted(sample, tmp_path):
    texts = sample.column("""SELECT unnest(ARRAY[bsd_certificate(c)::text, jsonb_pretty(bsd_certificate(ainvs, (SELECT max(d) FROM admissible_twists(c, 9000) d)))])
                             FROM ec_curvedata c WHERE passes_algorithm1(c)""")
    assert check(tmp_path, texts) == (0, ["ACCEPTED"] * 356)


@pytest.mark.parametrize("call", ["'46a1', 185", "'[1,-1,0,-10,-12]', 1", "'141e1', 145", "'106d1', 17"])
def test_any_falsified_witness_is_rejected(sample, tmp_path, call):
    paths, forgeries = zip(*falsified(sample.value(f"SELECT bsd_certificate({call})")))
    status, verdicts = check(tmp_path, map(json.dumps, forgeries))
    assert len(paths) > 200 and len(verdicts) == len(paths) and status == 1
    assert [path for path, verdict in zip(paths, verdicts) if verdict != "REJECTED"] == []


def test_a_false_claim_of_optimality_is_rejected(db, tmp_path):
    db.mirror("import", "--max-conductor", 9999, os.environ["CREMONA_DB"])
    for conductors in ("conductor < 5000", "conductor > 5000"):
        forged = db.value(f"""SELECT bsd_certificate(r) FROM (SELECT ainvs, 1 AS optimality FROM ec_curvedata c
                              WHERE {conductors} AND optimality = 0 AND passes_algorithm1(c, true) LIMIT 1) r""")
        half = [1, 2] if forged["curve"]["discriminant"] < 0 else None
        forged["conditions"]["optimal"] = {"source": "computed", "lattice": [half or [1, 1], half or [0, 1], [1, 1]]}
        honest = db.value(f"SELECT bsd_certificate(ainvs)::text FROM ec_curvedata c WHERE {conductors} AND twist_branch(c) = 'CLZ' LIMIT 1")
        assert check(tmp_path, [json.dumps(forged | {"trusted": []}), honest]) == (1, ["REJECTED", "ACCEPTED"])


def test_big_integers_survive(db, tmp_path):
    curve = "[1,1,0,-216367182950523,-16743232400823987461667]"
    d = db.value("SELECT d FROM generate_series(9000000000000000001, 9000000000000009999) d WHERE admissible_twist(%s, d) LIMIT 1", curve)
    text = db.value("SELECT bsd_certificate(%s, %s)::text", curve, d)
    certificate = json.loads(text)
    assert certificate["twist"]["d"] == d and certificate["curve"]["discriminant"] == db.value("SELECT ec_discriminant(%s)", curve)
    assert abs(certificate["curve"]["discriminant"]) > 10**40 and check(tmp_path, [text]) == (0, ["ACCEPTED"])


def test_only_a_theorem_has_a_certificate(sample):
    assert "twisting_primes_exist" in sample.error("SELECT bsd_certificate('85a1')").pgerror
    assert "one_mod_four" in sample.error("SELECT bsd_certificate('46a1', 5)").pgerror
    assert sample.run("SELECT bsd_certificate(label) -> 'trusted' FROM unnest('{46a1,106d1}'::text[]) label") == [(["optimality"],), ([],)]


@pytest.mark.parametrize("text", ["", "{", "[1, 2", '{"format": system("echo")}', "<html>"])
def test_a_file_that_is_no_certificate_fails(tmp_path, text):
    assert check(tmp_path, [text]) == (2, ["ERROR"])

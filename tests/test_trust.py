"""No stored column but optimality can bring about an acceptance."""

import pytest

ACCEPTED = 'SELECT "Clabel" FROM ec_curvedata c WHERE passes_algorithm1(c) ORDER BY 1'
FORGERIES = ["sha = 1", "analytic_rank = 0", "semistable = true", "isogeny_degrees = '{1}'",
             "class_size = 1, rank = 0, torsion = 1, conductor = 46, bad_primes = '{2,23}', num_bad_primes = 2"]


@pytest.mark.parametrize("forgery", FORGERIES + [", ".join(FORGERIES)])
def test_a_forged_column_makes_no_rejected_curve_pass(sample, forgery):
    honest = sample.column(ACCEPTED)
    sample.run(f"UPDATE ec_curvedata SET {forgery}")
    assert len(honest) == 178 and sample.column(ACCEPTED) == honest


def test_a_label_sees_changes_made_in_the_same_transaction(sample):
    sample.run("""CREATE FUNCTION accepted() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RETURN passes_algorithm1('46a1'); END $$;
        CREATE FUNCTION history() RETURNS boolean[] LANGUAGE plpgsql AS $$
        DECLARE seen boolean[] := ARRAY[accepted()];
        BEGIN
            BEGIN
                UPDATE ec_curvedata SET optimality = 0;
                seen := seen || accepted();
                RAISE EXCEPTION 'undo';
            EXCEPTION WHEN raise_exception THEN END;
            RETURN seen || accepted();
        END $$""")
    assert sample.value("SELECT history()") == [True, False, True]


def test_a_join_with_many_values_of_d_looks_the_label_up_once(sample):
    sample.run("BEGIN")
    scans = "SELECT seq_scan + idx_scan FROM pg_stat_xact_user_tables WHERE relname = 'ec_curvedata'"
    before = sample.value(scans)
    count = sample.value("SELECT count(*) FROM generate_series(1, 1000000) d WHERE admissible_twist('106d1', d)")
    assert sample.value(scans) == before + 1
    assert count == sample.value("SELECT count(*) FROM admissible_twists('106d1', 1000000)")

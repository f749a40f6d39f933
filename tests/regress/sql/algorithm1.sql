-- Every form of the curve argument.
SELECT passes_algorithm1('46a1') AS cremona, passes_algorithm1(' 46.A2 ') AS lmfdb, passes_algorithm1('11a1') AS rejected,
       passes_algorithm1(ARRAY[0,0,1,7,-11]) AS alone, passes_algorithm1('[0,0,8,112,-704]') AS not_minimal,
       passes_algorithm1('[0,0,1,7,-11]'::jsonb) AS jsonb, passes_algorithm1('{0,0,1,7,-11}'::text[]) AS text_array;
SELECT passes_algorithm1(NULL) AS curve, passes_algorithm1('46a1', NULL) AS optimal, twist_branch('11a1') AS branch,
       (SELECT passes_algorithm1(r) FROM (SELECT NULL::numeric[] AS ainvs) r) AS ainvs,
       (SELECT count(*) FROM explain_algorithm1(NULL)) AS explanation;
SELECT passes_algorithm1('46a1', false) AS denied, passes_algorithm1(ARRAY[1,-1,0,-10,-12], true) AS stated;
SELECT twist_branch(c) AS branch, count(*), string_agg("Clabel", ' ' ORDER BY conductor, "Clabel") FILTER (WHERE conductor <= 150)
FROM ec_curvedata c WHERE passes_algorithm1(c) GROUP BY 1 ORDER BY 1;

\pset format unaligned
SELECT * FROM explain_algorithm1('46a1');
SELECT * FROM explain_algorithm1('106d1');

-- A curve that fails each condition.
SELECT label, e.condition, outcome, detail
FROM (VALUES ('20a1', 'semistable'), ('11a1', 'composite_conductor'), ('142e1', 'a3'), ('14a1', 'no_odd_isogeny'),
             ('11a1', 'ramified_prime'), ('46a2', 'optimal'), ('37a1', 'analytic_rank_zero'), ('15a1', 'two_torsion'),
             ('62a1', 'l_value_valuation'), ('85a1', 'twisting_primes_exist'), ('70a1', 'isogenous_curve'),
             ('571a1', 'bsd_at_two'), ('62a1', 'twisting_primes_exist'), ('66b1', 'twisting_primes_exist'),
             ('105a1', 'twisting_primes_exist'), ('141c1', 'twisting_primes_exist')) wanted (label, condition)
JOIN LATERAL explain_algorithm1(label) e ON e.condition = wanted.condition;

-- Stored columns that contradict the curve.
UPDATE ec_curvedata SET semistable = false, sha = 9, conductor = 47 WHERE "Clabel" = '46a1';
SELECT passes_algorithm1('46a1');
SELECT condition, outcome, detail FROM explain_algorithm1('46a1') WHERE detail LIKE '%stored%';

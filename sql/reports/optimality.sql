-- Settles the curves that the tables leave undecided, and shows the result. Needs CALL create_bsd_views().
--   psql -f sql/reports/optimality.sql
\set ON_ERROR_STOP on
\set QUIET on
CALL prove_optimality();
CALL refresh_bsd_views();
\pset footer off

\pset title 'Undecided curves that meet every other condition, by their number in Cremona''s class'
SELECT substring(stored_cremona_label(c) FROM '[0-9]+$') AS number, count(*) AS curves, count(*) FILTER (WHERE optimal) AS optimal
FROM bsd_optimality_proofs p
JOIN (SELECT c, ec_minimal_model(c) AS ainvs FROM ec_curvedata c WHERE algorithm1_verdict(c) = 'awaits optimality' OFFSET 0) undecided USING (ainvs)
GROUP BY 1 ORDER BY 1;

\pset title 'Curves that remain after each cut'
SELECT step, condition, remaining FROM bsd_funnel ORDER BY step;

\pset title
\pset footer on
\set QUIET off

-- Included by distribution.sql: the statistics, histogram and figures of the family :shown.
SELECT format('The %s family of %s, as the bound grows', :'shown', :'curve') AS heading \gset
\pset title :heading
SELECT bound, twists, vanishing, mean::numeric(9, 4), stddev::numeric(9, 4), ks::numeric(9, 4), wasserstein::numeric(9, 4)
FROM (SELECT array_agg(d) AS d, array_agg(z) AS z FROM bsd_report_twists WHERE family = :'shown') stored,
     rs_convergence_stored(d, z, 5, :size);

\pset title 'Histogram of z'
SELECT lower::numeric(9, 2) AS "from", upper::numeric(9, 2) AS "to", count,
       repeat('#', ceil(50.0 * count / max(count) OVER ())::integer) AS bar
FROM rs_histogram((SELECT array_agg(z) FROM bsd_report_twists WHERE family = :'shown'), 20);

\pset title
\set kind density
\ir figure.sql
\set kind cdf
\ir figure.sql
\set kind convergence
\ir figure.sql
\echo

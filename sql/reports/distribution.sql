-- The distribution of Sha over a curve's twists. Writes the figures and the page on the client's side.
--   psql -v curve=46a1 [-v bound=100000] [-v dir=.] -f sql/reports/distribution.sql
-- It shows the generic family, and the admissible one if the curve has it. Each is computed once.
\set ON_ERROR_STOP on
\set QUIET on
\set default_bound 100000
\ir parts/arguments.sql
\if :{?dir}
\else
    \set dir .
\endif
\pset footer off

-- Only letters, digits, dots and signs of the curve reach the names of the files.
SELECT format('%s%s/%s', CASE WHEN :'dir' NOT LIKE '/%' AND :'dir' <> '.' THEN './' END, :'dir',
              btrim(regexp_replace(:'curve', '[^A-Za-z0-9.-]+', '_', 'g'), '_')) AS stem \gset

SET client_min_messages = warning;
DROP TABLE IF EXISTS pg_temp.bsd_report_twists;
RESET client_min_messages;
CREATE TEMPORARY TABLE bsd_report_twists AS
SELECT family, d, z
FROM (SELECT 'generic' UNION ALL SELECT 'bsd' WHERE :'accepted') shown (family),
     twist_family(:'curve', :size, family);

\set shown generic
\ir parts/family.sql
\if :accepted
    \set shown bsd
    \ir parts/family.sql
\else
    \echo 'Algorithm 1 does not accept the curve, so it has no admissible family.'
\endif

\pset title
\set file :stem '.html'
SELECT rs_report_stored(array_agg(d) FILTER (WHERE family = 'generic'), array_agg(z) FILTER (WHERE family = 'generic'),
                        array_agg(d) FILTER (WHERE family = 'bsd'), array_agg(z) FILTER (WHERE family = 'bsd'), :'curve', :size)
FROM bsd_report_twists \g (format=unaligned tuples_only=on expanded=off) :file
\echo 'Wrote' :file

DROP TABLE pg_temp.bsd_report_twists;
\pset footer on
\set QUIET off

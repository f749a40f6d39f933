-- Included by the reports on one curve. Checks :curve and :bound, and sets :size and :accepted.
\if :{?curve}
\else
    DO $$ BEGIN RAISE EXCEPTION 'no curve was given' USING HINT = 'Run psql with -v curve=46a1.'; END $$;
\endif
\if :{?bound}
    \set default_bound :bound
\endif
SELECT :'default_bound'::numeric::bigint AS size, passes_algorithm1(:'curve') AS accepted \gset

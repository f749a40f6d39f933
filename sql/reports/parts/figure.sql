-- Included by family.sql: writes the figure :kind of the family :shown.
\set file :stem '-' :shown '-' :kind '.svg'
SELECT rs_plot_stored(array_agg(d), array_agg(z), :'kind', :'curve', :'shown', :size)
FROM bsd_report_twists WHERE family = :'shown' \g (format=unaligned tuples_only=on expanded=off) :file
\echo 'Wrote' :file

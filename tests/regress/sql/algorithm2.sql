\pset format unaligned
SELECT d, admissible_twist('46a1', d) FROM unnest('{185,1,0,-185,1665,34225,5,NULL,-9223372036854775808}'::bigint[]) d;
SELECT admissible_twist('11a1', 1) AS rejected_curve, (SELECT count(*) FROM admissible_twists('11a1', 1000)) AS its_twists;
SELECT array_agg(d) FROM admissible_twists('46a1', 1000) d;
SELECT array_agg(d) FROM admissible_twists('46a1', 185) d;
SELECT count(*) FROM admissible_twists('46a1', 0);
SELECT count(*) FROM generate_series(-300000, 300000) d WHERE admissible_twist('46a1', d);
SELECT * FROM explain_twist('46a1', 185);
SELECT * FROM explain_twist('106d1', -45);
SELECT * FROM explain_twist('15a1', 0);

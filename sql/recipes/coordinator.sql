-- Run once on the coordinator. docs/sharding.md explains the recipe.
CREATE EXTENSION IF NOT EXISTS bsd_twists;
CREATE EXTENSION IF NOT EXISTS postgres_fdw;

CREATE TABLE sharded_curves (conductor integer NOT NULL, lmfdb_label text, "Clabel" text, ainvs numeric[],
                             semistable boolean, analytic_rank smallint, optimality smallint)
    PARTITION BY RANGE (conductor);
CREATE TABLE sharded_pieces (shard text NOT NULL, ainvs numeric[], family text, lower_bound bigint, bound bigint)
    PARTITION BY LIST (shard);
CREATE TABLE sharded_twists (shard text, ainvs numeric[], family text, d bigint, sha bigint, z double precision, proved boolean)
    PARTITION BY LIST (shard);

-- Run once on each shard. docs/sharding.md explains the recipe.
CREATE EXTENSION IF NOT EXISTS bsd_twists;

CREATE TABLE shard_curves (conductor integer NOT NULL, lmfdb_label text, "Clabel" text, ainvs numeric[],
                           semistable boolean, analytic_rank smallint, optimality smallint);

-- A row is one range of abs(d) of one family. Reading the view computes them.
CREATE TABLE shard_pieces (shard text NOT NULL, ainvs numeric[], family text, lower_bound bigint, bound bigint);
CREATE VIEW shard_twists AS
SELECT shard, ainvs, family, d, sha, z, proved FROM shard_pieces, twist_family(ainvs, bound, family, lower_bound);

-- The materialised views belong to the user who creates them. Everything here runs with the
-- caller's rights, and names the extension's objects with their schema.

CREATE FUNCTION bsd_source_table(source regclass) RETURNS regclass
LANGUAGE plpgsql STABLE AS $$
DECLARE
    configured constant text := nullif(current_setting('bsd_twists.curve_table', true), '');
BEGIN
    source := coalesce(source, CASE WHEN configured IS NOT NULL THEN to_regclass(configured)
                                    ELSE coalesce(to_regclass('ec_curvedata'), to_regclass('@extschema@.ec_curvedata')) END);
    IF source IS NULL THEN
        RAISE EXCEPTION 'there is no table %', coalesce(configured, 'ec_curvedata')
            USING ERRCODE = 'invalid_parameter_value',
                  HINT = 'Load one with lmfdb-mirror, or name your table in the first argument.';
    END IF;
    IF NOT EXISTS (SELECT FROM pg_catalog.pg_attribute WHERE attrelid = source AND lower(attname) = 'ainvs') THEN
        RAISE EXCEPTION '% has no ainvs column', source
            USING ERRCODE = 'invalid_parameter_value',
                  HINT = 'Name the column that holds the five a-invariants ainvs.';
    END IF;
    RETURN source;
END
$$;
COMMENT ON FUNCTION bsd_source_table IS 'Internal: the given table of curves, or the default one';

CREATE FUNCTION bsd_target_schema(schema_name name, source regclass) RETURNS name
LANGUAGE sql STABLE
RETURN coalesce(schema_name, current_schema(),
                (SELECT n.nspname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE c.oid = source));
COMMENT ON FUNCTION bsd_target_schema IS 'Internal: the given schema, or the current one, or with no search path the source''s';

CREATE FUNCTION bsd_view_is_current(schema_name name, view_name name, query text) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
    existing constant regclass := to_regclass(format('%I.%I', schema_name, view_name));
    scratch constant text := format('%I.%I', schema_name, 'bsd_view_' || pg_backend_pid());
    is_current boolean;
BEGIN
    IF existing IS NULL THEN
        RETURN false;
    END IF;
    -- Ours is a materialised view that calls one of the extension's functions.
    IF NOT EXISTS (
        SELECT FROM pg_catalog.pg_class c
        JOIN pg_catalog.pg_rewrite r ON r.ev_class = c.oid
        JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_rewrite'::regclass AND d.objid = r.oid
        JOIN pg_catalog.pg_proc p ON d.refclassid = 'pg_catalog.pg_proc'::regclass AND d.refobjid = p.oid
        WHERE c.oid = existing AND c.relkind = 'm'
          AND p.proname IN ('algorithm1_verdict', 'algorithm2_twists', 'funnel_stage')
    ) THEN
        RAISE EXCEPTION '% exists and was not made by create_bsd_views', existing
            USING ERRCODE = 'duplicate_table', HINT = 'Rename it, or create the views in another schema.';
    END IF;
    EXECUTE format('CREATE VIEW %s AS %s', scratch, query);
    is_current := pg_get_viewdef(scratch::regclass) = pg_get_viewdef(existing);
    EXECUTE format('DROP VIEW %s', scratch);
    RETURN is_current;
END
$$;
COMMENT ON FUNCTION bsd_view_is_current IS 'Internal: whether one of the views exists with the given query';

CREATE PROCEDURE bsd_refresh_view(schema_name name, view_name name)
LANGUAGE plpgsql AS $$
DECLARE
    target constant regclass := format('%I.%I', schema_name, view_name)::regclass;
    -- A concurrent refresh needs old contents to compare with, and a temporary table.
    can_stay_readable constant boolean := (SELECT relispopulated FROM pg_catalog.pg_class WHERE oid = target)
        AND has_database_privilege(current_database(), 'TEMPORARY');
BEGIN
    EXECUTE format('REFRESH MATERIALIZED VIEW %s %s', CASE WHEN can_stay_readable THEN 'CONCURRENTLY' END, target);
END
$$;
COMMENT ON PROCEDURE bsd_refresh_view IS 'Internal: refreshes one view, without blocking its readers where it can';

CREATE PROCEDURE bsd_define_view(schema_name name, view_name name, query text, unique_key text, indexed text[], description text)
LANGUAGE plpgsql AS $$
DECLARE
    target constant text := format('%I.%I', schema_name, view_name);
    column_name text;
BEGIN
    IF @extschema@.bsd_view_is_current(schema_name, view_name, query) THEN
        CALL @extschema@.bsd_refresh_view(schema_name, view_name);
        RETURN;
    END IF;
    -- Without CASCADE: if something of the user's depends on the view, the call fails and loses nothing.
    IF to_regclass(target) IS NOT NULL THEN
        EXECUTE format('DROP MATERIALIZED VIEW %s', target);
    END IF;
    EXECUTE format('CREATE MATERIALIZED VIEW %s AS %s', target, query);
    EXECUTE format('CREATE UNIQUE INDEX ON %s (%s)', target, unique_key);
    FOREACH column_name IN ARRAY indexed LOOP
        EXECUTE format('CREATE INDEX ON %s (%I)', target, column_name);
    END LOOP;
    EXECUTE format('COMMENT ON MATERIALIZED VIEW %s IS %L', target, description);
    EXECUTE format('ANALYZE %s', target);
END
$$;
COMMENT ON PROCEDURE bsd_define_view IS 'Internal: creates, replaces or refreshes one view';

CREATE PROCEDURE create_bsd_views(source regclass DEFAULT NULL, twist_bound bigint DEFAULT 1000, schema_name name DEFAULT NULL)
LANGUAGE plpgsql AS $$
DECLARE
    curves text;
    twists text;
    funnel text;
    dependent name;
BEGIN
    source := @extschema@.bsd_source_table(source);
    schema_name := @extschema@.bsd_target_schema(schema_name, source);
    IF twist_bound IS NULL THEN
        RAISE EXCEPTION 'twist_bound is NULL'
            USING ERRCODE = 'null_value_not_allowed', HINT = 'Leave it out for the default of 1000.';
    END IF;
    -- Checks the bound before the long scan. 37a1 will do: the rows are not needed.
    PERFORM @extschema@.admissible_twists(ARRAY[0, 0, 1, -1, 0], twist_bound);

    -- OFFSET 0 keeps the functions beside the scan, where each finds the curve already examined.
    curves := format($query$
        SELECT DISTINCT ON (found.conductor, ainvs) lmfdb_label, cremona_label, found.conductor, ainvs, branch,
               coalesce(optimality_source, 'computed') AS optimality_source, 1::smallint AS optimality
        FROM (SELECT @extschema@.stored_lmfdb_label(c.*) AS lmfdb_label,
                     @extschema@.stored_cremona_label(c.*) AS cremona_label,
                     @extschema@.ec_conductor(c.*) AS conductor,
                     @extschema@.ec_minimal_model(c.*) AS ainvs,
                     -- A curve alone in its class never awaits optimality, and the Zhai branch has no others.
                     coalesce(@extschema@.twist_branch(c.*), 'CLZ') AS branch,
                     @extschema@.optimality_source(c.*) AS optimality_source
              FROM %1$s c
              WHERE @extschema@.algorithm1_verdict(c.*) IN ('accepted', 'awaits optimality')
              OFFSET 0) found
        LEFT JOIN %2$s proof USING (ainvs)
        WHERE optimality_source IS NOT NULL OR proof.optimal
        ORDER BY found.conductor, ainvs, cremona_label, lmfdb_label
    $query$, source, @extschema@.bsd_proofs_table(schema_name));

    twists := format($query$
        SELECT lmfdb_label, cremona_label, @extschema@.algorithm2_twists(ainvs, %2$L::bigint) AS d, conductor, ainvs
        FROM %1$I.bsd_curves
    $query$, schema_name, twist_bound);

    funnel := format($query$
        WITH reached AS (SELECT @extschema@.funnel_stage(c.*) AS stage, count(*) AS curves FROM %1$s c GROUP BY 1)
        SELECT step, condition, (SELECT coalesce(sum(curves), 0)::bigint FROM reached WHERE coalesce(stage, 1) >= step) AS remaining
        FROM (VALUES (1, 'all curves'), (2, 'analytic rank 0'), (3, 'semistable'),
                     (4, 'optimal, composite conductor')) cut (step, condition)
        UNION ALL
        SELECT line.*
        FROM (SELECT count(*) AS total, count(*) FILTER (WHERE optimality_source = 'computed') AS computed FROM %2$I.bsd_curves) accepted,
             LATERAL (VALUES (5, 'accepted', total - computed), (6, 'accepted with computed optimality', computed),
                             (7, 'accepted in all', total)) line (step, condition, remaining)
        WHERE step = 5 OR computed > 0
    $query$, source, schema_name);

    IF NOT @extschema@.bsd_view_is_current(schema_name, 'bsd_curves', curves) THEN
        FOREACH dependent IN ARRAY '{bsd_funnel,bsd_admissible_twists}'::name[] LOOP
            CONTINUE WHEN to_regclass(format('%I.%I', schema_name, dependent)) IS NULL;
            -- Refuses a relation that is not ours.
            PERFORM @extschema@.bsd_view_is_current(schema_name, dependent, 'SELECT');
            EXECUTE format('DROP MATERIALIZED VIEW %I.%I', schema_name, dependent);
        END LOOP;
    END IF;
    CALL @extschema@.bsd_define_view(schema_name, 'bsd_curves', curves, 'conductor, ainvs', '{lmfdb_label,cremona_label}',
        'Curves with infinitely many quadratic twists that provably satisfy BSD');
    CALL @extschema@.bsd_define_view(schema_name, 'bsd_admissible_twists', twists, 'conductor, d, ainvs', '{lmfdb_label,cremona_label}',
        format('Twists of bsd_curves that provably satisfy BSD, for abs(d) up to %s', twist_bound));
    CALL @extschema@.bsd_define_view(schema_name, 'bsd_funnel', funnel, 'step', '{}',
        'How many curves remain after each cut');
END
$$;
COMMENT ON PROCEDURE create_bsd_views IS
    'Creates bsd_curves, bsd_admissible_twists and bsd_funnel from a table of curves, by default ec_curvedata';

CREATE FUNCTION bsd_views_schema(schema_name name) RETURNS name
LANGUAGE plpgsql STABLE AS $$
DECLARE
    curves constant regclass := CASE WHEN schema_name IS NOT NULL THEN to_regclass(format('%I.bsd_curves', schema_name))
        ELSE coalesce(to_regclass('bsd_curves'), to_regclass('@extschema@.bsd_curves')) END;
BEGIN
    RETURN (SELECT n.nspname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE c.oid = curves);
END
$$;
COMMENT ON FUNCTION bsd_views_schema IS 'Internal: the schema that holds the views, or NULL';

CREATE PROCEDURE refresh_bsd_views(schema_name name DEFAULT NULL)
LANGUAGE plpgsql AS $$
DECLARE
    found_in constant name := @extschema@.bsd_views_schema(schema_name);
    view_name name;
BEGIN
    IF found_in IS NULL THEN
        RAISE EXCEPTION 'there is no view bsd_curves %', coalesce('in schema ' || quote_ident(schema_name), 'on the search path')
            USING ERRCODE = 'undefined_table', HINT = 'CALL create_bsd_views() first, or give the views'' schema.';
    END IF;
    FOREACH view_name IN ARRAY '{bsd_curves,bsd_admissible_twists,bsd_funnel}'::name[] LOOP
        CALL @extschema@.bsd_refresh_view(found_in, view_name);
    END LOOP;
END
$$;
COMMENT ON PROCEDURE refresh_bsd_views IS 'Refreshes the three views in order, without blocking their readers';

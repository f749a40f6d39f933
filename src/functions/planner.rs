//! Lets the planner apply Algorithm 1's early rejections to a table's own columns.
//!
//! Making a row into one value costs more than scanning it. So `f(c)` becomes
//! `CASE WHEN (a stored column rejects) AND ainvs IS NOT NULL THEN (rejected) ELSE f(c) END`,
//! which has the same value, and builds the row only for the few curves that need it.

use crate::input::{Attribute, Column, attributes, find_by_name};
use pgrx::prelude::*;
use pgrx::{Internal, PgList, PgTupleDesc, is_a};

type Expression = *mut pg_sys::Expr;

/// Declared as the support function of `passes_algorithm1(record)` and `algorithm1_verdict(record)`.
#[pg_extern(sql = false)]
fn bsd_early_rejection(request: Internal) -> Internal {
    // SAFETY: the planner passes a request node, which SQL cannot forge: its type is `internal`.
    let simplified: Option<Expression> =
        request.unwrap().and_then(|request| unsafe { simplify(request.cast_mut_ptr()) });
    Some(pg_sys::Datum::from(simplified.unwrap_or(std::ptr::null_mut()))).into()
}

/// The call's argument, if it is a whole row of a table of this query.
unsafe fn whole_row(request: &pg_sys::SupportRequestSimplify) -> Option<(&pg_sys::Var, pg_sys::Oid)> {
    // SAFETY: each node is used as the type that its tag or its place in the query gives.
    unsafe {
        let query: &pg_sys::Query = request.root.as_ref()?.parse.as_ref()?;
        let argument: *mut pg_sys::Node = PgList::from_pg((*request.fcall).args).head()?;
        // Grouping sets make a row NULL and leave its columns.
        if !is_a(argument, pg_sys::NodeTag::T_Var) || !query.groupingSets.is_null() {
            return None;
        }
        let row: &pg_sys::Var = &*argument.cast();
        let source: *mut pg_sys::RangeTblEntry =
            PgList::from_pg(query.rtable).get_ptr(usize::try_from(row.varno).ok()?.checked_sub(1)?)?;
        let is_table: bool =
            (*source).rtekind == pg_sys::RTEKind::RTE_RELATION && row.varlevelsup == 0 && row.varattno == 0;
        (is_table && pg_sys::get_rel_type_id((*source).relid) == row.vartype)
            .then_some((row, (*source).relid))
    }
}

unsafe fn list(items: &[Expression]) -> *mut pg_sys::List {
    // SAFETY: the null pointer is the empty list.
    items.iter().fold(std::ptr::null_mut(), |list, item| unsafe { pg_sys::lappend(list, item.cast()) })
}

unsafe fn simplify(request: *mut pg_sys::Node) -> Option<Expression> {
    // SAFETY: every node is allocated in the planner's memory context, with well-typed children.
    unsafe {
        let request: &pg_sys::SupportRequestSimplify =
            is_a(request, pg_sys::NodeTag::T_SupportRequestSimplify).then(|| &*request.cast())?;
        let (row, table) = whole_row(request)?;
        let relation = pgrx::PgRelation::with_lock(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE);
        let descriptor: PgTupleDesc<'_> = PgTupleDesc::from_relation(&relation);
        let columns: Vec<(String, Attribute)> = attributes(&descriptor);
        let column = |column: Column, wanted: Option<pg_sys::Oid>| -> Option<Expression> {
            let stored = descriptor.get(find_by_name(&columns, column.name())?.1.number.get() - 1)?;
            let usable: bool =
                wanted.is_none_or(|wanted| stored.atttypid == wanted) && stored.attgenerated == 0;
            usable.then(|| {
                let variable: &mut pg_sys::Var =
                    &mut *pg_sys::copyObjectImpl((&raw const *row).cast()).cast();
                (variable.varattno, variable.varattnosyn) = (stored.attnum, stored.attnum);
                (variable.vartype, variable.vartypmod, variable.varcollid) =
                    (stored.atttypid, stored.atttypmod, stored.attcollation);
                (&raw mut *variable).cast()
            })
        };
        let against_zero = |function: u32, smallint: Expression| -> Expression {
            let zero: Expression =
                pg_sys::makeConst(pg_sys::INT2OID, -1, pg_sys::InvalidOid, 2, 0.into(), false, true).cast();
            let (none, form) = (pg_sys::InvalidOid, pg_sys::CoercionForm::COERCE_EXPLICIT_CALL);
            pg_sys::makeFuncExpr(function.into(), pg_sys::BOOLOID, list(&[smallint, zero]), none, none, form)
                .cast()
        };
        let rejections: Vec<Expression> = [
            column(Column::Semistable, Some(pg_sys::BOOLOID))
                .map(|semistable| pg_sys::make_notclause(semistable)),
            column(Column::AnalyticRank, Some(pg_sys::INT2OID))
                .map(|rank| against_zero(pg_sys::F_INT2GT, rank)),
            column(Column::Optimality, Some(pg_sys::INT2OID))
                .map(|optimality| against_zero(pg_sys::F_INT2EQ, optimality)),
        ]
        .into_iter()
        .flatten()
        .collect();
        let rejects: Expression = match rejections[..] {
            [] => return None,
            [only] => only,
            _ => pg_sys::make_orclause(list(&rejections)),
        };
        let mut present = PgBox::<pg_sys::NullTest>::alloc_node(pg_sys::NodeTag::T_NullTest);
        (present.arg, present.nulltesttype, present.location) =
            (column(Column::Ainvs, None)?, pg_sys::NullTestType::IS_NOT_NULL, -1);
        Some(rejected_when(
            pg_sys::make_andclause(list(&[rejects, present.into_pg().cast()])),
            &*request.fcall,
        ))
    }
}

unsafe fn rejected_when(condition: Expression, call: &pg_sys::FuncExpr) -> Expression {
    // SAFETY: as in `simplify`. The planner's copy of the call is on its stack, so it is copied.
    unsafe {
        let rejected: Expression = if call.funcresulttype == pg_sys::BOOLOID {
            pg_sys::makeBoolConst(false, false).cast()
        } else {
            let text: pg_sys::Datum = pg_sys::cstring_to_text(c"rejected".as_ptr()).into();
            pg_sys::makeConst(pg_sys::TEXTOID, -1, call.funccollid, -1, text, false, false).cast()
        };
        let mut when = PgBox::<pg_sys::CaseWhen>::alloc_node(pg_sys::NodeTag::T_CaseWhen);
        (when.expr, when.result, when.location) = (condition, rejected, -1);
        let mut case = PgBox::<pg_sys::CaseExpr>::alloc_node(pg_sys::NodeTag::T_CaseExpr);
        (case.casetype, case.casecollid, case.location) = (call.funcresulttype, call.funccollid, -1);
        (case.args, case.defresult) =
            (list(&[when.into_pg().cast()]), pg_sys::copyObjectImpl((&raw const *call).cast()).cast());
        case.into_pg().cast()
    }
}

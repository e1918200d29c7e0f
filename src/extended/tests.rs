use super::evaluate::Fault;
use super::evaluate::FaultKind;
use super::*;
use crate::names::UniqueNames;

fn level() -> Slot {
    Slot::variable("level", (-2..=3).map(Datum::Integer)).owned_by("Tank")
}

fn arithmetic(operation: Arithmetic, left: Term, right: Term) -> Term {
    Term::new(Kind::Arithmetic(operation, left, right, None))
}

fn value_at(term: &Term, level: i64) -> Result<Datum, Fault> {
    term.evaluate(&|slot: &Slot| slot.state_of(&Datum::Integer(level)).unwrap())
}

#[test]
fn division_rounds_down_and_a_guard_can_keep_zero_away() {
    let level = Term::value(&level());
    let quotient = arithmetic(Arithmetic::Divide, Term::integer(3), level.clone());
    assert_eq!(value_at(&quotient, -2).unwrap(), Datum::Integer(-2));
    let fault = value_at(&quotient, 0).unwrap_err();
    assert_eq!(fault.kind, FaultKind::DivisionByZero);
    assert_eq!(fault.values[0].0.full_name(), "Tank.level");

    let guarded = Term::all([
        Term::compare(Comparison::Unequal, level, Term::integer(0)),
        Term::compare(Comparison::Greater, quotient, Term::integer(1)),
    ]);
    assert_eq!(value_at(&guarded, 0).unwrap(), Datum::Truth(false));
    assert_eq!(value_at(&guarded, 1).unwrap(), Datum::Truth(true));
}

#[test]
fn text_has_the_brackets_that_it_needs() {
    let level = Term::value(&level());
    let inner = arithmetic(Arithmetic::Subtract, level.clone(), Term::integer(1));
    let outer = arithmetic(Arithmetic::Subtract, level, inner);
    let condition = Term::compare(Comparison::Less, outer, Term::integer(-1)).negated();
    assert_eq!(
        Printer::inside("Tank").text(&condition),
        "not (level - (level - 1) < -1)"
    );
}

#[test]
fn a_shared_part_is_evaluated_and_written_once() {
    let mut term = Term::value(&level());
    for _ in 0..60 {
        term = arithmetic(Arithmetic::Add, term.clone(), term);
    }
    assert_eq!(value_at(&term, 1).unwrap(), Datum::Integer(1 << 60));

    let mut printer = Printer::default();
    let lets = printer.name_shared_parts(&[&term], &mut UniqueNames::default());
    assert_eq!(lets.len(), 58);
    assert_eq!(printer.text(&term), "t58 + t58");
}

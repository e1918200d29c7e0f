//! The lines of a block: `let`, `for`, `if` and `print`. Others are handed on.

use crate::diagnostics::printable;
use crate::eval::declarations::Builder;
use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, Stop, Value};
use crate::syntax::ast::{Expr, Line, LineKind};
use itertools::Itertools;

impl Interpreter<'_> {
    /// There is a `builder` if the block is part of an automaton's body.
    pub fn lines(&mut self, lines: &[Line], mut builder: Option<&mut Builder>) -> Eval<()> {
        let outer = self.frame.len();
        let result = self.all(lines, |this, line| this.line(line, builder.as_deref_mut()));
        self.frame.truncate(outer);
        result.map(drop)
    }

    fn line(&mut self, line: &Line, mut builder: Option<&mut Builder>) -> Eval<()> {
        match &line.kind {
            LineKind::Let(_, value) => self.bind_local(value),
            LineKind::For(binders, body) => self.each(binders, &mut |this| {
                this.lines(body, builder.as_deref_mut())
            }),
            LineKind::If(branches, otherwise) => {
                for branch in branches {
                    if self.condition(&branch.condition)? {
                        return self.lines(&branch.body, builder);
                    }
                }
                self.lines(otherwise, builder)
            }
            LineKind::Assert(claim) => self.assert(claim, builder.is_some()),
            LineKind::Print(exprs) => self.print(exprs),
            LineKind::Export(export) => self.export(export),
            LineKind::Mistake => Err(Stop::Reported),
            _ => match builder {
                Some(builder) => self.describe(line, builder),
                None => Ok(()),
            },
        }
    }

    /// The name takes its place in the frame even after a mistake, so later ones keep theirs.
    fn bind_local(&mut self, value: &Expr) -> Eval<()> {
        match self.expr(value) {
            Ok(value) => {
                self.frame.push(value);
                Ok(())
            }
            Err(stop) => {
                self.frame.push(Value::Failed);
                Err(stop)
            }
        }
    }

    fn print(&mut self, exprs: &[Expr]) -> Eval<()> {
        let values = self.exprs(exprs)?;
        self.defer()?;

        let words = self.words();
        let text = values.iter().map(|value| value.text(words)).join(" ");
        self.host.print(&printable_lines(&text));
        Ok(())
    }
}

/// Whole lines, with no control characters but tabs.
fn printable_lines(text: &str) -> String {
    let mut lines = String::new();
    for line in text.split('\n') {
        lines += &line.split('\t').map(printable).join("\t");
        lines.push('\n');
    }
    lines
}

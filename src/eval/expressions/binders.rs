//! The `i in 1..n, j in 1..m if i != j` of loops, comprehensions and families.

use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, stack};
use crate::syntax::ast::Binders;

impl Interpreter<'_> {
    /// Calls `visit` with the binders in the frame, for each combination of values that passes the
    /// filter.
    pub fn each(
        &mut self,
        binders: &Binders,
        visit: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        self.each_from(binders, 0, visit)
    }

    /// The binders before `next` are in the frame already.
    fn each_from(
        &mut self,
        binders: &Binders,
        next: usize,
        visit: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let Some(source) = binders.each.get(next).map(|binder| &binder.values) else {
            if let Some(filter) = &binders.filter
                && !self.condition(filter)?
            {
                return Ok(());
            }
            return visit(self);
        };

        let list = self.expr(source)?;
        self.all(list.as_list(source.span)?.iter(), |this, value| {
            this.spend(1, source.span)?;
            this.frame.push(value.clone());
            let result = stack::with_room(|| this.each_from(binders, next + 1, visit));
            this.frame.pop();
            result
        })?;
        Ok(())
    }
}

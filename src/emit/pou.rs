//! IEC 61131-3's units of a program, before they are written as text or as XML.

use super::machine::indented;

#[derive(Clone)]
pub enum DataType {
    Plain(&'static str),
    /// Of `DINT`, from 1 to this length.
    Array(usize),
    Text,
    Block(&'static str),
}

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    pub of: DataType,
    pub initial: Option<String>,
    pub comment: String,
}

#[derive(Clone, Copy, Default)]
pub enum PouKind {
    Function(&'static str),
    #[default]
    Block,
    Program,
}

#[derive(Default)]
pub struct Pou {
    pub name: String,
    pub kind: PouKind,
    pub comment: String,
    pub inputs: Vec<Declaration>,
    pub outputs: Vec<Declaration>,
    pub locals: Vec<Declaration>,
    pub constants: Vec<Declaration>,
    pub body: Vec<String>,
}

impl Declaration {
    pub fn new(name: impl Into<String>, of: &'static str) -> Self {
        Self::typed(name, DataType::Plain(of))
    }

    pub fn typed(name: impl Into<String>, of: DataType) -> Self {
        Self {
            name: name.into(),
            of,
            initial: None,
            comment: String::new(),
        }
    }

    pub fn starting(self, value: impl ToString) -> Self {
        Self {
            initial: Some(value.to_string()),
            ..self
        }
    }

    pub fn about(self, comment: impl Into<String>) -> Self {
        Self {
            comment: comment.into(),
            ..self
        }
    }

    fn text(&self) -> String {
        let of = match self.of {
            DataType::Plain(name) | DataType::Block(name) => name.into(),
            DataType::Array(length) => format!("ARRAY[1..{length}] OF DINT"),
            DataType::Text => "STRING".into(),
        };
        let initial = self
            .initial
            .as_ref()
            .map_or(String::new(), |value| format!(" := {value}"));
        let comment = if self.comment.is_empty() {
            String::new()
        } else {
            format!(" (* {} *)", self.comment)
        };
        format!("{} : {of}{initial};{comment}", self.name)
    }
}

impl Pou {
    pub fn text(&self) -> String {
        let (word, result) = match self.kind {
            PouKind::Function(result) => ("FUNCTION", format!(" : {result}")),
            PouKind::Block => ("FUNCTION_BLOCK", String::new()),
            PouKind::Program => ("PROGRAM", String::new()),
        };
        let mut lines = vec![
            format!("\n(* {} *)", self.comment),
            format!("{word} {}{result}", self.name),
        ];
        let sections = [
            ("VAR_INPUT", &self.inputs),
            ("VAR_OUTPUT", &self.outputs),
            ("VAR", &self.locals),
            ("VAR CONSTANT", &self.constants),
        ];
        // The standard allows no empty section.
        for (head, declarations) in sections.into_iter().filter(|(_, all)| !all.is_empty()) {
            lines.push(head.into());
            lines.extend(indented(
                declarations.iter().map(Declaration::text).collect(),
            ));
            lines.push("END_VAR".into());
        }
        lines.extend_from_slice(&self.body);
        lines.join("\n") + &format!("\nEND_{word}\n")
    }
}

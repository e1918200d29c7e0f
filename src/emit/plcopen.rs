//! The whole controller as a project in PLCopen's XML, version 2.01.

use super::pou::{DataType, Declaration, Pou, PouKind};
use super::st_control::{CYCLE, PROGRAM};
use crate::formats::xml::escape;
use itertools::Itertools;

/// The schema demands a time. A fixed one keeps the file the same on every run.
const CREATED: &str = "1970-01-01T00:00:00";

pub fn project(name: &str, pous: &[Pou]) -> String {
    let name = escape(name);
    let version = env!("CARGO_PKG_VERSION");
    let scaling = ["fbd", "ld", "sfc"]
        .map(|view| format!(r#"<{view}><scaling x="1" y="1"/></{view}>"#))
        .concat();
    let pous: String = pous.iter().map(pou).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201">
<fileHeader companyName="" productName="desloc" productVersion="{version}" creationDateTime="{CREATED}"/>
<contentHeader name="{name}"><coordinateInfo>{scaling}</coordinateInfo></contentHeader>
<types>
<dataTypes/>
<pous>
{pous}</pous>
</types>
<instances><configurations><configuration name="Plant"><resource name="Processor">
<task name="Cycle" interval="{CYCLE}" priority="1"><pouInstance name="Running" typeName="{PROGRAM}"/></task>
</resource></configuration></configurations></instances>
</project>
"#
    )
}

fn xhtml(text: &str) -> String {
    let lines = text.lines().map(escape).join("\n");
    format!(r#"<xhtml xmlns="http://www.w3.org/1999/xhtml">{lines}</xhtml>"#)
}

fn pou(pou: &Pou) -> String {
    let (kind, mut interface) = match pou.kind {
        PouKind::Function(result) => (
            "function",
            format!("<returnType><{result}/></returnType>\n"),
        ),
        PouKind::Block => ("functionBlock", String::new()),
        PouKind::Program => ("program", String::new()),
    };
    let sections = [
        ("inputVars", "", &pou.inputs),
        ("outputVars", "", &pou.outputs),
        ("localVars", "", &pou.locals),
        ("localVars", r#" constant="true""#, &pou.constants),
    ];
    for (tag, attributes, declarations) in sections.into_iter().filter(|(.., all)| !all.is_empty())
    {
        let variables: String = declarations.iter().map(variable).collect();
        interface += &format!("<{tag}{attributes}>\n{variables}</{tag}>\n");
    }

    let name = &pou.name;
    let body = xhtml(&pou.body.join("\n"));
    let comment = xhtml(&pou.comment);
    format!(
        r#"<pou name="{name}" pouType="{kind}">
<interface>
{interface}</interface>
<body><ST>{body}</ST></body>
<documentation>{comment}</documentation>
</pou>
"#
    )
}

fn variable(declaration: &Declaration) -> String {
    let of = match declaration.of {
        DataType::Plain(name) => format!("<{name}/>"),
        DataType::Text => "<string/>".into(),
        DataType::Block(name) => format!(r#"<derived name="{name}"/>"#),
        DataType::Array(length) => format!(
            r#"<array><dimension lower="1" upper="{length}"/><baseType><DINT/></baseType></array>"#
        ),
    };
    let mut text = format!(r#"<variable name="{}"><type>{of}</type>"#, declaration.name);
    if let Some(value) = &declaration.initial {
        text += &format!(
            r#"<initialValue><simpleValue value="{}"/></initialValue>"#,
            escape(value)
        );
    }
    if !declaration.comment.is_empty() {
        text += &format!(
            "<documentation>{}</documentation>",
            xhtml(&declaration.comment)
        );
    }
    text + "</variable>\n"
}

//! Drives the real binary over the protocol.

use crate::support::{DESLOC, Folder};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

struct Client {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
    diagnostics: std::collections::HashMap<String, Value>,
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

impl Client {
    fn start(folder: Folder) -> Self {
        let mut server = Command::new(DESLOC)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut client = Self {
            folder,
            replies: BufReader::new(server.stdout.take().unwrap()),
            server,
            diagnostics: Default::default(),
        };
        client.request(
            "initialize",
            json!({"capabilities": {}, "rootUri": client.uri("")}),
        );
        client.notify("initialized", json!({}));
        client
    }

    fn uri(&self, name: &str) -> String {
        lsp_types::Url::from_file_path(self.folder.path("").canonicalize().unwrap().join(name))
            .unwrap()
            .into()
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    /// The result, or else the error.
    fn request(&mut self, method: &str, params: Value) -> Value {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        self.reply()
    }

    fn send_raw(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn reply(&mut self) -> Value {
        loop {
            let message =
                serde_json::to_value(Message::read(&mut self.replies).unwrap().unwrap()).unwrap();
            match message["params"]["uri"].as_str() {
                Some(uri) => {
                    _ = self
                        .diagnostics
                        .insert(uri.into(), message["params"]["diagnostics"].clone())
                }
                None => return message.get("error").unwrap_or(&message["result"]).clone(),
            }
        }
    }

    fn open(&mut self, name: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": self.uri(name), "languageId": "des", "version": 1, "text": text}}),
        );
    }

    fn ask(
        &mut self,
        method: &str,
        name: &str,
        line: u32,
        character: u32,
        mut more: Value,
    ) -> Value {
        (more["textDocument"], more["position"]) = (
            json!({"uri": self.uri(name)}),
            json!({"line": line, "character": character}),
        );
        self.request(&format!("textDocument/{method}"), more)
    }

    fn problems(&mut self, name: &str) -> Vec<(Value, Value)> {
        self.ask("documentSymbol", name, 0, 0, json!({}));
        self.diagnostics[&self.uri(name)]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| (one["code"].clone(), one["range"].clone()))
            .collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success() || std::thread::panicking());
    }
}

const LIBRARY: &str = "controllable start\nuncontrollable finish\n// Does the work.\nplant Machine { initial Idle; Idle -> Busy on start; Busy -> Idle on finish }\n";

#[test]
fn diagnostics_follow_the_typing_across_imports_and_offer_fixes() {
    let folder = Folder::new();
    folder.write("lib.des", LIBRARY);
    let mut client = Client::start(folder);
    client.open(
        "m.des",
        "import \"lib.des\"\nspec `𝒮é` { initial A; A -> A on strat }\nexport Machine to \"x.json\"\nplant Half {",
    );
    assert_eq!(
        client.problems("m.des"),
        [
            (json!("unknown-event"), range(1, 34, 39)),
            (json!("syntax"), range(3, 11, 12))
        ]
    );
    let actions = client.ask(
        "codeAction",
        "m.des",
        0,
        0,
        json!({"range": range(1, 35, 35), "context": {"diagnostics": []}}),
    );
    let edits: Vec<&Value> = actions
        .as_array()
        .unwrap()
        .iter()
        .map(|action| &action["edit"]["changes"][client.uri("m.des")][0])
        .collect();
    assert_eq!(
        edits[..2],
        [
            &json!({"range": range(1, 34, 39), "newText": "start"}),
            &json!({"range": range(1, 0, 0), "newText": "controllable strat\n"})
        ]
    );
    let changes = json!([{"range": range(1, 34, 39), "text": "start"}, {"range": range(3, 0, 12), "text": ""}]);
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": client.uri("m.des"), "version": 2}, "contentChanges": changes}),
    );
    assert_eq!(client.problems("m.des"), []);
    client.open("lib.des", &format!("{LIBRARY}print nothing"));
    assert_eq!(
        client.problems("m.des"),
        [(json!("unknown-name"), range(0, 7, 16))]
    );
    assert!(!client.folder.path("x.json").exists());
}

#[test]
fn names_are_described_found_completed_and_renamed() {
    let folder = Folder::new();
    folder
        .write("lib.des", LIBRARY)
        .write("closed.des", "import \"lib.des\"\nprint start");
    let mut client = Client::start(folder);
    client.open(
        "m.des",
        "import \"lib.des\"\nspec  Rest = never(Machine.Busy)\nprint \"𝒮\", start\n",
    );
    let hover = |client: &mut Client, line, character| {
        client.ask("hover", "m.des", line, character, json!({}))["contents"]["value"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        hover(&mut client, 2, 13),
        "`start`: controllable event\n\nShared by `Machine` and `Rest`."
    );
    assert_eq!(
        hover(&mut client, 1, 20),
        "`Machine`: plant with 2 states, 2 transitions\n\nAlphabet: `start` and `finish`.\n\nDoes the work.\n"
    );
    assert_eq!(
        client.ask("definition", "m.des", 1, 28, json!({})),
        json!({"uri": client.uri("lib.des"), "range": range(3, 38, 42)})
    );
    assert_eq!(
        client
            .ask(
                "references",
                "m.des",
                2,
                13,
                json!({"context": {"includeDeclaration": false}})
            )
            .as_array()
            .unwrap()
            .len(),
        3
    );
    let labels: Vec<Value> = client
        .ask("completion", "m.des", 1, 27, json!({}))
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["label"].clone())
        .collect();
    assert_eq!(labels, ["Idle", "Busy"]);

    let renamed = client.ask("rename", "m.des", 2, 13, json!({"newName": "go on"}));
    assert_eq!(
        renamed["changes"][client.uri("m.des")],
        json!([{"range": range(2, 12, 17), "newText": "`go on`"}])
    );
    assert_eq!(
        ["lib.des", "closed.des"].map(|name| renamed["changes"][client.uri(name)]
            .as_array()
            .unwrap()
            .len()),
        [2, 1]
    );
    assert_eq!(
        client.ask("rename", "m.des", 1, 28, json!({"newName": "Working"}))["changes"]
            [client.uri("lib.des")]
        .as_array()
        .unwrap()
        .len(),
        2
    );
    for (line, character, name) in [(2, 13, "finish"), (1, 28, "Idle")] {
        assert!(
            client.ask("rename", "m.des", line, character, json!({"newName": name}))["message"]
                .as_str()
                .unwrap()
                .contains("taken")
        );
    }

    assert_eq!(
        client.ask("documentSymbol", "m.des", 0, 0, json!({}))[0]["selectionRange"],
        range(1, 6, 10)
    );
    let tokens = client.ask("semanticTokens/full", "m.des", 0, 0, json!({}))["data"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(
        json!(tokens[tokens.len() - 10..]),
        json!([0, 6, 4, 2, 0, 0, 6, 5, 6, 0])
    );
    assert!(
        client.ask("formatting", "m.des", 0, 0, json!({}))[0]["newText"]
            .as_str()
            .unwrap()
            .contains("\nspec Rest")
    );
}

#[test]
fn a_request_after_shutdown_is_refused() {
    let mut client = Client::start(Folder::new());
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    client.open("m.des", "print 1");
    assert_eq!(
        client.ask("hover", "m.des", 0, 0, json!({}))["code"],
        -32600
    );
}

#[test]
fn a_lone_surrogate_fails_a_request_and_keeps_its_column_in_a_document() {
    let mut client = Client::start(Folder::new());
    client.send_raw(r#"{"id": 7, "method": "textDocument/rename", "params": "\ud800"}"#);
    assert_eq!(client.reply()["code"], -32700);

    let text = "print \"HALVES\", x // \\ud800";
    let document =
        json!({"uri": client.uri("m.des"), "languageId": "des", "version": 1, "text": text});
    let notice = json!({"method": "textDocument/didOpen", "params": {"textDocument": document}});
    client.send_raw(
        &notice
            .to_string()
            .replace("HALVES", r"\udc00\ud800\ud835\udcae"),
    );
    assert_eq!(
        client.problems("m.des"),
        [(json!("unknown-name"), range(0, 14, 15))]
    );
}

#[test]
fn a_body_that_is_no_message_is_answered_and_the_server_goes_on() {
    let bodies = [
        r#"{"id": 1, "method": "initialize", "params": {}}"#,
        r#"{"method": "initialized"}"#,
        r#"{"id": 2, "met"#,
        r#"{"id": 3, "method": "shutdown"}"#,
        r#"{"method": "exit"}"#,
    ];
    let framed = bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    let ran = Folder::new()
        .program(DESLOC, &["lsp"], &framed.concat())
        .ends(0);
    assert!(
        ran.out.contains(r#""id":null,"error":{"code":-32700"#),
        "{ran:?}"
    );
}

#[test]
fn a_rename_reaches_closed_files_however_they_write_their_imports() {
    let importers = [
        ("spaces.des", "import  \"lib.des\"\nprint start"),
        ("tab.des", "import\t\"lib.des\"\rprint start"),
        ("tight.des", "import\"lib.des\"\nprint start"),
        ("curly.des", "import “lib.des”\nprint start"),
        (
            "page.md",
            "> ```des\n> import  \"lib.des\"\n> print start\n> ```",
        ),
    ];
    let folder = Folder::new();
    folder.write("lib.des", LIBRARY);
    for (name, text) in importers {
        folder.write(name, text);
    }

    let mut client = Client::start(folder);
    client.open("lib.des", LIBRARY);
    let renamed = client.ask("rename", "lib.des", 0, 14, json!({"newName": "go"}));
    for (name, _) in importers {
        assert_eq!(
            renamed["changes"][client.uri(name)][0]["newText"],
            "go",
            "{name}: {renamed}"
        );
    }
}

#[test]
#[ignore = "needs `nvim`"]
fn neovim_shows_a_diagnostic_and_makes_a_rename() {
    let script = "local id = vim.lsp.start_client({ cmd = { vim.env.DESLOC, 'lsp' }, root_dir = vim.fn.getcwd() })
        vim.lsp.buf_attach_client(0, id)
        vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end)
        io.stdout:write(vim.diagnostic.get(0)[1].code)
        vim.api.nvim_win_set_cursor(0, { 1, 14 })
        vim.lsp.buf.rename('begin')
        vim.wait(30000, function() return vim.bo.modified end)
        vim.cmd('wq')";
    let folder = Folder::new();
    let text = format!("{LIBRARY}print \"𝒮\", start, nothing\n");
    let ran = folder
        .write("m.des", &text)
        .write("t.lua", script)
        .shell("HOME=\"$PWD\" DESLOC=\"$0\" nvim --headless -u NONE -n m.des -c 'luafile t.lua' -c 'cq'")
        .ends(0);
    assert_eq!(
        (ran.out.as_str(), folder.read("m.des")),
        ("unknown-name", text.replace("start", "begin"))
    );
}

#[test]
fn advice_shows_as_a_warning_until_it_is_allowed() {
    let source = format!("{LIBRARY}spec Lock {{ initial A }}\nsynthesize Sup {{ plant Machine }}");
    let mut client = Client::start(Folder::new());
    client.open("m.des", &source);
    assert_eq!(
        client.problems("m.des"),
        [(json!("unused-spec"), range(4, 5, 9))]
    );
    assert_eq!(client.diagnostics[&client.uri("m.des")][0]["severity"], 2);

    client.open(
        "n.des",
        &source.replace("spec", "// allow(unused-spec)\nspec"),
    );
    assert_eq!(client.problems("n.des"), []);
}

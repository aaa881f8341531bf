//! Comparing today's answers with the release's. Fields may be added; none may go or change.

use serde_json::{Map, Value, json};

use super::{Upgraded, items, text};

/// An answer of the release that was wrong, or advice that has been reworded.
struct Correction {
    /// How the command line or the request begins.
    asked: &'static str,
    /// A part of the field's path. Rows are named by their `ROW_NAMES`.
    field: &'static str,
}

const CORRECTIONS: &[Correction] = &[
    // A failed or finished subscription's debt can be retried, so the advice offers that.
    Correction { asked: "attention", field: "unpaid FAILED 1/message" },
    Correction { asked: "attention", field: "unpaid INSTALMENTS 2/message" },
    Correction { asked: "attention", field: "unpaid INSTALMENTS 2/commands" },
    // Five subscriptions that have never paid were counted as revenue.
    Correction { asked: "export report", field: "/revenue_" },
    // The report has rows for what cancels forgave. Its other rows are compared one by one.
    Correction { asked: "export report", field: "/rows" },
];

/// Lists that may have rows which the release did not show.
const GROWING_LISTS: [&str; 3] = ["attention", "backup list", "export report"];
const ROW_NAMES: [&str; 8] =
    ["kind", "figure", "part", "reference", "iteration", "number", "currency", "from"];

pub struct Comparison<'a> {
    asked: &'a str,
    /// Fields that differ from run to run, which need only keep their type.
    varying: &'a [Value],
    differences: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub fn of(
        asked: &'a str,
        varying: &'a [Value],
        released: &Value,
        today: &Value,
    ) -> Vec<String> {
        let mut comparison = Self { asked, varying, differences: Vec::new() };
        comparison.values("", released, today);
        comparison.differences
    }

    fn values(&mut self, path: &str, released: &Value, today: &Value) {
        let corrects =
            |it: &Correction| self.asked.starts_with(it.asked) && path.contains(it.field);
        if CORRECTIONS.iter().any(corrects) {
            return;
        }
        match (released, today) {
            (Value::Object(released), Value::Object(today)) => self.fields(path, released, today),
            (Value::Array(released), Value::Array(today)) => self.rows(path, released, today),
            _ if released == today => {}
            _ => self.differ(path, &format!("was {released}, is {today}")),
        }
    }

    fn fields(&mut self, path: &str, released: &Map<String, Value>, today: &Map<String, Value>) {
        for (name, was) in released {
            let path = format!("{path}/{name}");
            let varies = self.varying.contains(&json!(name));
            match today.get(name) {
                None => self.differ(&path, "is gone"),
                Some(is) if varies && std::mem::discriminant(was) == std::mem::discriminant(is) => {
                }
                Some(is) => self.values(&path, was, is),
            }
        }
    }

    fn rows(&mut self, path: &str, released: &[Value], today: &[Value]) {
        let grows = GROWING_LISTS.iter().any(|it| self.asked.starts_with(it));
        let known = |row: &&Value| !grows || released.iter().any(|it| is_same_row(it, row));
        let today: Vec<&Value> = today.iter().filter(known).collect();
        if released.len() != today.len() {
            return self.differ(path, &format!("was {}, is {}", json!(released), json!(today)));
        }
        for (was, is) in released.iter().zip(today) {
            self.values(&format!("{path}/{}", name(was)), was, is);
        }
    }

    fn differ(&mut self, path: &str, how: &str) {
        self.differences.push(format!("{}: {path} {how}", self.asked));
    }
}

/// By the names that the released row has, since today's may have more.
fn is_same_row(released: &Value, today: &Value) -> bool {
    let mut today = today.clone();
    if let Some(fields) = today.as_object_mut() {
        fields.retain(|name, _| released.get(name).is_some());
    }
    name(released) == name(&today)
}

fn name(row: &Value) -> String {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    if !row.is_object() {
        return word(row);
    }
    let values = ROW_NAMES.iter().map(|field| &row[field]).filter(|it| !it.is_null() && *it != "");
    values.map(word).collect::<Vec<_>>().join(" ")
}

impl Upgraded {
    /// Gives each command of a scene at its time, and expects the release's answers.
    pub fn replay(&self, scene: &str) {
        let mut differences = Vec::new();
        for step in items(&self.scenes[scene]) {
            for (name, contents) in step["files"].as_object().into_iter().flatten() {
                self.terminal.write(name, text(contents));
            }
            let (line, varying) = (text(&step["line"]), items(&step["varies"]));
            let answer = self.json_without_home(text(&step["at"]), line);
            differences.extend(Comparison::of(line, varying, &step["answer"], &answer));
            if let Some(rows) = step.get("exported") {
                differences.extend(Comparison::of(line, varying, rows, &self.exported()));
            }
        }
        assert!(differences.is_empty(), "{}", differences.join("\n"));
    }

    /// The release was given its data folder as `data`, and suggests commands with that.
    fn json_without_home(&self, time: &str, line: &str) -> Value {
        let answer = self.terminal.at(time).ok(&format!("{line} --json"));
        let home = format!("{}/", self.terminal.home().display());
        serde_json::from_str(&answer.replace(&home, "")).unwrap()
    }

    fn exported(&self) -> Value {
        let mut file = csv::Reader::from_path(self.terminal.home().join("export.csv")).unwrap();
        let rows = file.deserialize::<std::collections::BTreeMap<String, String>>();
        rows.map(|row| json!(row.unwrap())).collect()
    }
}

#[test]
fn a_field_may_be_added_but_not_changed_or_lost() {
    let released = json!([{"reference": "A", "amount": "1.00", "at": "noon"}]);
    let differences = |today| Comparison::of("list", &[json!("at")], &released, &today).len();
    assert_eq!(differences(json!([{"reference": "A", "amount": "1.00", "at": "one", "b": 1}])), 0);
    assert_eq!(differences(json!([{"reference": "A", "amount": "2.00", "at": 12}])), 2);
    assert_eq!(differences(json!([{"reference": "A", "at": "noon"}])), 1);
    assert_eq!(differences(json!([])), 1);
}

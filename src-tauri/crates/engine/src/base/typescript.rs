//! Gathers the TypeScript of the types that commands take and return.

use std::collections::{BTreeMap, BTreeSet};

use ts_rs::{Config, TS, TypeVisitor};

pub(crate) struct Exporter {
    pub config: Config,
    /// The text of each type's file, by type name.
    pub files: BTreeMap<String, String>,
    /// The types that `Commands.ts` names.
    pub imports: BTreeSet<String>,
    pub depth: u32,
}

impl Exporter {
    pub fn add<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::name(&self.config)
    }
}

impl TypeVisitor for Exporter {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        T::visit_generics(self);
        if T::output_path().is_none() {
            return;
        }
        let name = T::ident(&self.config);
        if self.depth == 0 {
            self.imports.insert(name.clone());
        }
        let text = T::export_to_string(&self.config).unwrap();
        match self.files.insert(name.clone(), text.clone()) {
            Some(earlier) => assert_eq!(earlier, text, "two types are both called {name}"),
            None => {
                self.depth += 1;
                T::visit_dependencies(self);
                self.depth -= 1;
            }
        }
    }
}

//! What a file format does with a table.

use std::io;

use crate::base::cell::Cell;

pub(super) trait Format: Send {
    fn header(&mut self, titles: &[&'static str]) -> io::Result<()>;
    fn row(&mut self, cells: &mut dyn Iterator<Item = Cell>) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;
}

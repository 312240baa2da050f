//! Taking one field from the JSON that lsgo itself wrote.

use lsgo_core::InputError as Error;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::table::Table;

/// The newest `format` of results whose fields are known here.
const FORMAT: u64 = 1;

impl Table<'_> {
    /// If the file is a JSON object and not a table, the value of its `field`.
    pub(crate) fn json_field<T: DeserializeOwned>(
        &mut self,
        field: &str,
    ) -> Result<Option<T>, Error> {
        if !self.lines.holds_json_object()? {
            return Ok(None);
        }
        let object = serde_json::from_str::<Map<String, Value>>(&self.lines.rest()?);
        let mut object = object.map_err(|error| self.error(format_args!("bad JSON: {error}")))?;
        if let Some(format) = object.get("format").and_then(Value::as_u64).filter(|&f| f > FORMAT) {
            let message =
                format!("a newer lsgo wrote this, in format {format}; this one reads {FORMAT}");
            return Err(self.error(message));
        }
        let value = object.remove(field).filter(|value| !value.is_null());
        let value = value.ok_or_else(|| self.error(format_args!("the JSON has no `{field}`")))?;
        T::deserialize(value)
            .map(Some)
            .map_err(|error| self.error(format_args!("`{field}`: {error}")))
    }
}

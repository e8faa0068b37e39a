// SPDX-License-Identifier: MIT

// ns-3 attributes made from the Rust core's table of settings.

#ifndef JITROUTE_ATTRIBUTES_H
#define JITROUTE_ATTRIBUTES_H

#include "bridge.h"

namespace ns3::jitroute
{

/// Adds one attribute to `type` for each setting in `table`.
TypeId AddSettings(TypeId type, ffi::Table table);

/// Returns the canonical spelling of `value`, or throws std::invalid_argument with the cause.
std::string CheckSetting(ffi::Table table, const std::string& name, const AttributeValue& value);

/// Our name for an attribute that may be another protocol's. Empty if there is nothing to set.
std::string TranslateSetting(ffi::Table table,
                             const std::string& name,
                             const AttributeValue& value);

} // namespace ns3::jitroute

#endif

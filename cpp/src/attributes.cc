// SPDX-License-Identifier: MIT

#include "attributes.h"

#include "ns3/boolean.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wavelan-net-device.h"

#include <iomanip>
#include <iostream>
#include <optional>
#include <sstream>
#include <utility>

namespace ns3::jitroute
{
namespace
{

/// Spells a value with no loss; ns-3's own serialisation keeps six digits.
std::optional<std::string>
Spell(const AttributeValue& value)
{
    std::ostringstream text;
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        text << time->Get().GetNanoSeconds() << "ns";
    }
    else if (const auto* flag = dynamic_cast<const BooleanValue*>(&value))
    {
        text << std::boolalpha << flag->Get();
    }
    else if (const auto* whole = dynamic_cast<const UintegerValue*>(&value))
    {
        // ns-3 reads "-1" as 2^64 - 1, so show what the user wrote.
        text << static_cast<int64_t>(whole->Get());
    }
    else if (const auto* real = dynamic_cast<const DoubleValue*>(&value))
    {
        text << std::setprecision(17) << real->Get();
    }
    else if (const auto* rate = dynamic_cast<const DataRateValue*>(&value))
    {
        text << rate->Get().GetBitRate() << "bps";
    }
    else if (const auto* words = dynamic_cast<const StringValue*>(&value))
    {
        text << words->Get();
    }
    else
    {
        return std::nullopt;
    }
    return text.str();
}

Ptr<const AttributeChecker>
MakeTypeChecker(ffi::SettingKind kind)
{
    switch (kind)
    {
    case ffi::SettingKind::Time:
        return MakeTimeChecker();
    case ffi::SettingKind::Bool:
        return MakeBooleanChecker();
    case ffi::SettingKind::Whole:
        return MakeUintegerChecker<uint32_t>();
    case ffi::SettingKind::Real:
        return MakeDoubleChecker<double>();
    case ffi::SettingKind::Rate:
        return MakeDataRateChecker();
    default:
        return MakeStringChecker();
    }
}

/// Marks the value that an attribute has until a user sets one, which may be the same value.
struct Untouched
{
};

template <typename Value>
struct UntouchedValue : Value, Untouched
{
    Ptr<AttributeValue> Copy() const override
    {
        return ns3::Create<UntouchedValue>(*this);
    }
};

Ptr<AttributeValue>
MakeUntouched(ffi::SettingKind kind)
{
    switch (kind)
    {
    case ffi::SettingKind::Time:
        return Create<UntouchedValue<TimeValue>>();
    case ffi::SettingKind::Bool:
        return Create<UntouchedValue<BooleanValue>>();
    case ffi::SettingKind::Whole:
        return Create<UntouchedValue<UintegerValue>>();
    case ffi::SettingKind::Real:
        return Create<UntouchedValue<DoubleValue>>();
    case ffi::SettingKind::Rate:
        return Create<UntouchedValue<DataRateValue>>();
    default:
        return Create<UntouchedValue<StringValue>>();
    }
}

/// ns-3 only learns that a value was refused, so the cause goes to standard error.
void
Explain(const std::invalid_argument& error)
{
    std::cerr << error.what() << std::endl;
}

/// A checker of one of ns-3's value types, whose verdict is the Rust core's.
class SettingChecker : public AttributeChecker
{
  public:
    SettingChecker(ffi::Table table, std::string name, Ptr<const AttributeChecker> type)
        : m_table(table),
          m_name(std::move(name)),
          m_type(type)
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        // Copying succeeds only within the attribute's own type. ns-3 converts text that fails
        // here and checks it again, or aborts if it cannot; so text is explained at once.
        const bool hasOwnType = m_type->Copy(value, *m_type->Create());
        const bool isText = dynamic_cast<const StringValue*>(&value) != nullptr;
        const bool isExplained = std::exchange(m_awaitsSecondCheck, false) && hasOwnType;
        try
        {
            CheckSetting(m_table, m_name, value);
            return hasOwnType;
        }
        catch (const std::invalid_argument& error)
        {
            if (!isExplained)
            {
                Explain(error);
                m_awaitsSecondCheck = isText;
            }
            return false;
        }
    }

    std::string GetValueTypeName() const override
    {
        return m_type->GetValueTypeName();
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return m_type->HasUnderlyingTypeInformation();
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_type->GetUnderlyingTypeInformation();
    }

    Ptr<AttributeValue> Create() const override
    {
        return m_type->Create();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return m_type->Copy(source, destination);
    }

  private:
    ffi::Table m_table;
    std::string m_name;
    Ptr<const AttributeChecker> m_type;
    mutable bool m_awaitsSecondCheck = false;
};

} // namespace

/// Keeps an attribute's value as text in its owner's settings, if a user has set it.
template <typename Owner>
class SettingAccessor : public AttributeAccessor
{
  public:
    SettingAccessor(ffi::Table table,
                    const ffi::SettingInfo& setting,
                    Ptr<const AttributeChecker> type)
        : m_table(table),
          m_name(setting.name),
          m_default(setting.initial),
          m_type(type)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto* owner = dynamic_cast<Owner*>(object);
        if (!owner)
        {
            return false;
        }
        if (dynamic_cast<const Untouched*>(&value) && owner->m_settings.count(m_name) == 0)
        {
            return true;
        }
        try
        {
            owner->ChangeSetting(m_name, CheckSetting(m_table, m_name, value));
            return true;
        }
        catch (const std::invalid_argument& error)
        {
            Explain(error);
            return false;
        }
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto* owner = dynamic_cast<const Owner*>(object);
        if (!owner)
        {
            return false;
        }
        const auto given = owner->m_settings.find(m_name);
        const std::string& text = given == owner->m_settings.end() ? m_default : given->second;
        Ptr<AttributeValue> stored = m_type->Create();
        return stored->DeserializeFromString(text, m_type) && m_type->Copy(*stored, value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    ffi::Table m_table;
    std::string m_name;
    std::string m_default;
    Ptr<const AttributeChecker> m_type;
};

TypeId
AddSettings(TypeId type, ffi::Table table)
{
    for (const ffi::SettingInfo& setting : ffi::describe_settings(table))
    {
        const std::string name(setting.name);
        Ptr<const AttributeChecker> valueType = MakeTypeChecker(setting.kind);
        Ptr<AttributeValue> initial = MakeUntouched(setting.kind);
        initial->DeserializeFromString(std::string(setting.initial), valueType);
        Ptr<const AttributeAccessor> accessor;
        if (table == ffi::Table::Wavelan)
        {
            accessor = ns3::Create<SettingAccessor<WavelanNetDevice>>(table, setting, valueType);
        }
        else if (table == ffi::Table::Loadng6)
        {
            accessor =
                ns3::Create<SettingAccessor<BasicRouting<Version6>>>(table, setting, valueType);
        }
        else
        {
            accessor = ns3::Create<SettingAccessor<AgentRouting>>(table, setting, valueType);
        }
        type.AddAttribute(name,
                          std::string(setting.help),
                          *initial,
                          accessor,
                          ns3::Create<SettingChecker>(table, name, valueType));
    }
    return type;
}

std::string
CheckSetting(ffi::Table table, const std::string& name, const AttributeValue& value)
{
    const std::optional<std::string> text = Spell(value);
    if (!text)
    {
        throw std::invalid_argument("jitroute: " + name +
                                    ": give a StringValue, or the attribute's own value type");
    }
    return Checked([&] {
        return std::string(
            ffi::check_setting(table, rust::String::lossy(name), rust::String::lossy(*text)));
    });
}

std::string
TranslateSetting(ffi::Table table, const std::string& name, const AttributeValue& value)
{
    const rust::String text = rust::String::lossy(Spell(value).value_or(""));
    return Checked([&] {
        return std::string(ffi::translate_setting(table, rust::String::lossy(name), text));
    });
}

} // namespace ns3::jitroute

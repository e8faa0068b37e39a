// SPDX-License-Identifier: MIT

// How a test joins the suite `jitroute`, and how it checks. jitroute-test-network.h has the
// network that it runs in.

#ifndef JITROUTE_TEST_SUITE_H
#define JITROUTE_TEST_SUITE_H

#include "jitroute-test-network.h"

#include <sstream>

namespace ns3::jitroute::test
{

constexpr const char* IPV4 = "loadng saca";
constexpr const char* LOADNG = "loadng loadng6";

/// A test's code. It gets a fresh simulation.
using Body = std::function<void(Network&)>;

/// Adds a case for each protocol, or for those that are named, apart by spaces. Returns true.
bool AddCases(const std::string& name, Body body, const std::string& protocols);

/// Adds those cases, and LOADng's again under Tuning=auto unless they are about manual tuning.
bool AddTest(const std::string& name, Body body, const std::string& protocols = "");

/// Adds those cases once on Wi-Fi, and once on WaveLAN. Returns true.
bool AddOnBothRadios(const std::string& name, Body body, const std::string& protocols = "");

/// Fails the running case.
void Fail(const char* condition, std::string actual, std::string limit, const char* file, int line);

/// Spells a value for a failure's report.
template <typename T>
std::string
Show(const T& value)
{
    std::ostringstream text;
    text << value;
    return text.str();
}

/// Compares numbers of any two types, and other values as they are.
template <typename T>
auto
Comparable(const T& value)
{
    if constexpr (std::is_arithmetic_v<T>)
    {
        return static_cast<double>(value);
    }
    else
    {
        return value;
    }
}

/// How often `part` occurs in `text`.
size_t Occurrences(const std::string& text, const std::string& part);

/// What `action` prints on standard error.
std::string ErrorsOf(const std::function<void()>& action);

/// Removes the relay in use from a diamond, by `remove`. The other must take over in `limit`.
void ExpectRepair(Network& net, const std::function<void(uint32_t)>& remove, double limit);

} // namespace ns3::jitroute::test

/// Checks a relation, as in EXPECT(flow.Delivered(), ==, 8).
#define EXPECT(actual, relation, limit)                                                            \
    do                                                                                             \
    {                                                                                              \
        const auto left = Comparable(actual);                                                      \
        const auto right = Comparable(limit);                                                      \
        if (!(left relation right))                                                                \
        {                                                                                          \
            Fail(#actual " " #relation " " #limit, Show(left), Show(right), __FILE__, __LINE__);   \
        }                                                                                          \
    } while (false)

#define DEFINE_TEST(add, name, protocol)                                                           \
    void name(Network& net);                                                                       \
    const bool name##IsAdded = add(#name, &name, protocol);                                        \
    void name([[maybe_unused]] Network& net)

/// Defines a test that runs once for each of `protocol`, or for each if that is "". Its radio is
/// Wi-Fi unless it chooses another.
#define PROTOCOL_TEST(name, protocol) DEFINE_TEST(AddTest, name, protocol)

/// Defines a test that every protocol must pass on both radios.
#define ROUTING_TEST(name) DEFINE_TEST(AddOnBothRadios, name, "")

/// Defines a test of LOADng under both IP versions, on both radios.
#define LOADNG_TEST(name) DEFINE_TEST(AddOnBothRadios, name, LOADNG)

/// Defines a test of LOADng that chooses its tuning itself.
#define TUNING_TEST(name) DEFINE_TEST(AddCases, name, LOADNG)

/// The same two, for what only IPv4 has.
#define ROUTING4_TEST(name) DEFINE_TEST(AddOnBothRadios, name, IPV4)
#define LOADNG4_TEST(name) DEFINE_TEST(AddOnBothRadios, name, "loadng")

#endif

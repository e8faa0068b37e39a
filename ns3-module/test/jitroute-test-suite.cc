// SPDX-License-Identifier: MIT

// The suite, and the protocols that it runs. JITROUTE_TEST_FILTER=TEXT in the environment keeps
// only the cases whose names contain TEXT.

#include "jitroute-test-suite.h"

#include "ns3/jitroute-compat.h"
#include "ns3/loadng-helper.h"
#include "ns3/saca-helper.h"
#include "ns3/test.h"
#include "ns3/wifi-standards.h"

#include <cstdlib>
#include <iostream>

namespace ns3::jitroute::test
{
namespace
{

const std::vector<Subject>&
Subjects()
{
    static const std::vector<Subject> subjects = {
        {"loadng", [] { return std::make_unique<LoadngHelper>(); }, "RouteHoldTime", 0, 0},
        {"saca", [] { return std::make_unique<SacaHelper>(); }, "AdvertisePeriod", 10, 15},
        // At the start, all nodes check their addresses at once, and would drown a request.
        {"loadng6", nullptr, "RouteHoldTime", 0.1, 0},
    };
    return subjects;
}

/// The tests of what self-tuning replaces: the draft's timers, and its answer to a lost frame.
constexpr const char* MANUAL_ONLY =
    "ABadJitterOrContradictionGetsOneClearMessage AFragmentedDatagramCrossesOrIsLostOnce "
    "ARouterWithAnotherKeyIsShutOutAndCounted AUsersOwnMacBreaksALinkAndReportsItsLosses "
    "AnInterfaceChangesWhileAnRreqWaits PbbPacketDecodesAllFourMessages "
    "TracesAndCountersTellOfTheSameEvents";

/// The tests that read or forge messages, or count their bytes.
constexpr const char* UNSEALED = "AnRreqFitsOneFrame WhatPbbPacketWritesIsUnderstood";

/// Whether the first word of `name` is in a list that has spaces between.
bool
IsListed(const std::string& name, const std::string& list)
{
    return Occurrences(" " + list + " ", " " + name.substr(0, name.find(' ')) + " ") > 0;
}

class Case : public TestCase
{
  public:
    Case(const std::string& name, const Subject& subject, Body body)
        : TestCase(name),
          m_subject(subject),
          m_body(std::move(body))
    {
    }

    using TestCase::ReportTestFailure;

    static inline Case* running = nullptr;

  private:
    void DoRun() override
    {
        running = this;
        try
        {
            Network net(m_subject);
            m_body(net);
        }
        catch (const std::exception& error)
        {
            Fail("no exception", error.what(), "", __FILE__, __LINE__);
        }
    }

    const Subject& m_subject;
    Body m_body;
};

class Suite : public TestSuite
{
  public:
    Suite()
        : TestSuite("jitroute")
    {
    }

    using TestSuite::AddTestCase;
};

} // namespace

bool
AddCases(const std::string& name, Body body, const std::string& protocols)
{
    static Suite suite;
    const char* filter = std::getenv("JITROUTE_TEST_FILTER");
    for (const Subject& subject : Subjects())
    {
        const std::string fullName = subject.name + " " + name;
        // In ns-3.35, 802.11ax cannot carry IPv6.
        const bool canRun = compat::Standards<WifiStandard>::HE_TAKES_MULTICAST ||
                            subject.name != "loadng6" || Occurrences(name, "HeMcs") == 0;
        if (canRun && (protocols.empty() || IsListed(subject.name, protocols)) &&
            (!filter || Occurrences(fullName, filter) > 0))
        {
            suite.AddTestCase(new Case(fullName, subject, body));
        }
    }
    return true;
}

bool
AddTest(const std::string& name, Body body, const std::string& protocols)
{
    // Both IP versions and both radios get their share of the cases with message integrity.
    const auto tuned = [body, name](Network& net) {
        net.Set("Tuning", "auto");
        net.isTuned = true;
        if (net.IsIpv6() != (Occurrences(name, "WaveLAN") > 0) && !IsListed(name, UNSEALED))
        {
            net.Set("IntegrityKey", "open sesame");
        }
        body(net);
    };
    for (const std::string protocol : {"loadng", "loadng6"})
    {
        if ((protocols.empty() || IsListed(protocol, protocols)) && !IsListed(name, MANUAL_ONLY))
        {
            AddCases(name + ", tuned", tuned, protocol);
        }
    }
    return AddCases(name, body, protocols);
}

bool
AddOnBothRadios(const std::string& name, Body body, const std::string& protocols)
{
    const auto onWavelan = [body](Network& net) {
        net.radio.isWavelan = true;
        body(net);
    };
    return AddTest(name, body, protocols) && AddTest(name + " on WaveLAN", onWavelan, protocols);
}

void
Fail(const char* condition, std::string actual, std::string limit, const char* file, int line)
{
    Case::running->ReportTestFailure(condition, actual, limit, "", file, line);
}

size_t
Occurrences(const std::string& text, const std::string& part)
{
    size_t count = 0;
    for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    {
        ++count;
    }
    return count;
}

std::string
ErrorsOf(const std::function<void()>& action)
{
    std::ostringstream errors;
    const std::shared_ptr<std::streambuf> original(
        std::cerr.rdbuf(errors.rdbuf()),
        [](std::streambuf* kept) { std::cerr.rdbuf(kept); });
    action();
    return errors.str();
}

void
ExpectRepair(Network& net, const std::function<void(uint32_t)>& remove, double limit)
{
    Flow& flow = net.Open(0, 3).Stream(0.1);
    net.Run(1.05);
    const uint32_t relay = net.NextNode(0, 3);
    const double broken = net.Now();
    remove(relay);
    net.RunRepair(limit + 1);
    EXPECT(flow.LongestGap(broken), <, limit + net.subject.period);
    EXPECT(net.NextNode(0, 3), ==, 3 - relay);
}

} // namespace ns3::jitroute::test

// SPDX-License-Identifier: MIT

#ifndef JITROUTE_REPLAY_HELPER_H
#define JITROUTE_REPLAY_HELPER_H

#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <string>

namespace ns3
{

/**
 * Records a run as one web page: movement, data and drops under any protocol, and LOADng's floods.
 *
 * It adds nothing to packets and draws no random number. It reads a mobility model only at the
 * start and when that announces a turn, since a reading in between changes how positions round.
 */
class ReplayHelper
{
  public:
    /// \param title The page's heading. It is the file's name by default.
    void SetTitle(const std::string& title);

    /// \param start When the page begins. It ends with the run, or when it holds 18 MB.
    void SetStart(Time start);

    /**
     * Records these nodes, under their Names if they have any. Simulator::Destroy writes the page.
     * Call this after InternetStackHelper::Install and before the run. Otherwise, or if the file
     * cannot be written, it throws std::invalid_argument.
     * \param nodes The nodes to show.
     * \param file Where to write the page.
     */
    void Install(const NodeContainer& nodes, const std::string& file) const;

  private:
    std::string m_title;
    Time m_start;
};

} // namespace ns3

#endif

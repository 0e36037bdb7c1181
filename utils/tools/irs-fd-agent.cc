// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * @ingroup irs-fd
 * One packet-level cell whose users' weights come from another process, as irsfd/Scheduler-v0's do.
 *
 * Before each frame that has a backlog it prints a line, and reads a line with one weight a user,
 * DL users first. A printed line is "frame" or, at the stop time, "end"; the time in seconds; the
 * number of DL users; and for each user its backlog in bytes, its oldest packet's wait in seconds,
 * the scheduler's guess at its bit/s/Hz, and the bytes decoded since the last line.
 */

#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-scheduler.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iostream>
#include <utility>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

class AgentScheduler : public IrsFdScheduler
{
  public:
    void Watch(const Network& network)
    {
        for (uint32_t n = 0; n < network.terminals.GetN(); ++n)
        {
            m_places[{network.terminals.Get(n)->GetNode()->GetId(), network.directions[n]}] = n;
        }
        m_users.resize(m_places.size());
        m_dlUsers =
            std::count(network.directions.begin(), network.directions.end(), Direction::DOWNLINK);
        const Ptr<NetDevice> station = network.baseStations.Get(0);
        station->SetAttribute("Scheduler", PointerValue(this));
        station->TraceConnectWithoutContext("Frame", MakeCallback(&AgentScheduler::Count, this));
    }

    std::vector<Grant> Schedule(const FrameDemand& demand) override
    {
        if (m_asked != Simulator::Now())
        {
            m_asked = Simulator::Now();
            for (UserState& user : m_users)
            {
                user.flow = {};
            }
            for (const FlowState& flow : demand.flows)
            {
                Find(flow.nodeId, flow.direction).flow = flow;
            }
            Print("frame");
            ReadWeights();
        }
        return IrsFdScheduler::Schedule(demand);
    }

    void Print(const char* kind)
    {
        std::cout << kind << ' ' << Simulator::Now().GetSeconds() << ' ' << m_dlUsers;
        for (UserState& user : m_users)
        {
            std::cout << ' ' << user.flow.backlogBytes << ' ' << user.flow.delay.GetSeconds() << ' '
                      << user.flow.meanRate << ' ' << std::exchange(user.decodedBytes, 0);
        }
        std::cout << '\n' << std::flush;
    }

  private:
    struct UserState
    {
        FlowState flow;
        double weight{0};
        uint64_t decodedBytes{0};
    };

    double GetWeight(const FlowState& flow) override
    {
        return Find(flow.nodeId, flow.direction).weight;
    }

    /// What goes against a user's flow, such as TCP's ACKs, has its weight and is not shown.
    UserState& Find(uint32_t nodeId, Direction direction)
    {
        if (const auto own = m_places.find({nodeId, direction}); own != m_places.end())
        {
            return m_users[own->second];
        }
        const Direction other =
            direction == Direction::UPLINK ? Direction::DOWNLINK : Direction::UPLINK;
        m_reverse.weight = m_users[m_places.at({nodeId, other})].weight;
        return m_reverse;
    }

    void ReadWeights()
    {
        std::string line;
        Require(static_cast<bool>(std::getline(std::cin, line)), "standard input has ended");
        std::istringstream words(line);
        for (UserState& user : m_users)
        {
            words >> user.weight;
        }
        Require(words && (words >> std::ws).eof(),
                "'",
                line,
                "' is not a list of ",
                m_users.size(),
                " weights");
    }

    void Count(const FrameReport& report)
    {
        for (const Direction direction : {Direction::DOWNLINK, Direction::UPLINK})
        {
            for (const UserReport& user : direction == Direction::DOWNLINK ? report.dl : report.ul)
            {
                Find(user.nodeId, direction).decodedBytes += user.decoded ? user.blockBytes : 0;
            }
        }
    }

    std::map<std::pair<uint32_t, Direction>, size_t> m_places; ///< Of each node's flow in m_users
    std::vector<UserState> m_users;
    UserState m_reverse;
    ptrdiff_t m_dlUsers{0};
    std::optional<Time> m_asked;
};

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Settings settings;
        std::string replayPath;
        Flags flags(__FILE__, "Simulate a cell whose users' weights are read from standard input.");
        settings.AddFlags(flags,
                          {Settings::CELL,
                           Settings::DISCS,
                           Settings::SOLVER,
                           Settings::RADIO,
                           Settings::TIMING,
                           Settings::FLOWS});
        flags.Add("channels", "A channel file to replay; it also gives the sizes", &replayPath);
        flags.Parse(argc, argv);
        Require(!flags.WasChanged("scheduler"),
                "--scheduler has no effect: the agent gives the weights");

        const Network network = BuildCell(settings, replayPath);
        const auto scheduler = CreateObject<AgentScheduler>();
        scheduler->Watch(network);
        Measurement run(settings, network);
        run.AddFlows(settings, network);
        std::cout.precision(10);
        run.Run();
        scheduler->Print("end");
        Simulator::Destroy();
    });
}

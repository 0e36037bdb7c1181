// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-schedulers.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <numeric>

namespace ns3::irsfd::test::scheduler_suite
{
namespace
{

const std::string PROPORTIONAL_FAIR = "ns3::irsfd::IrsFdProportionalFairScheduler";
const std::string WEIGHTED_SUM_RATE = "ns3::irsfd::IrsFdWeightedSumRateScheduler";
const std::string MAX_WEIGHT = "ns3::irsfd::IrsFdMaxWeightScheduler";
const std::string ROUND_ROBIN = "ns3::irsfd::IrsFdRoundRobinScheduler";

/// The share of a block that is payload, for 500-byte packets, to within 2%.
constexpr double PAYLOAD_SHARE = 0.955;

void
PoliciesShareOneAntennaAsTheyShould()
{
    // The users could carry 8 and 4 bit/s/Hz. Both fair policies give each half the time.
    for (const std::string& policy : {PROPORTIONAL_FAIR, ROUND_ROBIN, WEIGHTED_SUM_RATE})
    {
        const Context context(policy);
        Network network;
        network.helper.SetScheduler(policy);
        network.Replay({MakeScalarChannel({255, 15}, {})});
        network.Saturate(0, DL);
        network.Saturate(1, DL);
        network.Run(0.5);
        const double share = policy == WEIGHTED_SUM_RATE ? 1 : 0.5;
        IRS_FD_EXPECT_NEAR(network.GetMbps(0, DL), share * 8 * PAYLOAD_SHARE, 0.15);
        IRS_FD_EXPECT_NEAR(network.GetMbps(1, DL), (1 - share) * 4 * PAYLOAD_SHARE, 0.1);
    }
}

void
AUsersOwnWeightCounts()
{
    Network network;
    network.helper.SetScheduler(WEIGHTED_SUM_RATE);
    network.Replay({MakeScalarChannel({255, 15}, {})});
    DynamicCast<IrsFdWeightedSumRateScheduler>(network.cells[0]->GetScheduler())
        ->SetWeight(network.terminals[1]->GetNode()->GetId(), DL, 1.1);
    network.Saturate(0, DL);
    network.Saturate(1, DL);
    network.Run(0.05);
    IRS_FD_EXPECT(network.GetMbps(0, DL) == 0 && network.GetMbps(1, DL) > 3.5);
}

void
MaxWeightCarriesAnUnevenLoad()
{
    // Together the flows need 90% of the time: 15% at 8 bit/s/Hz and 75% at 4.
    Network network;
    network.helper.SetScheduler(MAX_WEIGHT);
    ChannelMatrices channel = MakeScalarChannel({255}, {15});
    channel.gsi(0, 0) = 1;
    network.Replay({channel});
    network.Offer(0, DL, 0.15 * 8 * PAYLOAD_SHARE);
    network.Offer(1, UL, 0.75 * 4 * PAYLOAD_SHARE);
    network.Run(2);
    IRS_FD_EXPECT(network.txDrops == 0 && network.GetTally(1, UL).longestDelay < MilliSeconds(40));
    network.ExpectConservation();
}

/// A sunflower pattern fills a disc of 5 m evenly.
void
AddDisc(std::vector<Vector>& positions, uint32_t count, double x)
{
    for (uint32_t n = 0; n < count; ++n)
    {
        const double radius = 5 * std::sqrt((n + 0.5) / count);
        positions.emplace_back(x + radius * std::cos(2.4 * n), radius * std::sin(2.4 * n), 1);
    }
}

constexpr uint32_t CROWD = 10; ///< Users each way, for two antennas

/// Each user's goodput, when all saturate or when each offers the given load.
std::vector<double>
RunCrowd(const std::string& policy, const std::vector<double>& loadsMbps = {})
{
    Network network;
    network.SetSize(2, 20, -70);
    network.helper.SetScheduler(policy);
    std::vector<Vector> positions;
    AddDisc(positions, CROWD, 25);
    AddDisc(positions, CROWD, 15);
    network.AddCell(positions);
    for (uint32_t user = 0; user < 2 * CROWD; ++user)
    {
        const Direction direction = user < CROWD ? DL : UL;
        if (loadsMbps.empty())
        {
            network.Saturate(user, direction);
        }
        else
        {
            network.Offer(user, direction, loadsMbps[user]);
        }
    }
    network.Run(loadsMbps.empty() ? 0.4 : 1.5);
    IRS_FD_EXPECT(network.txDrops == 0);
    for (const FrameReport& frame : network.frames)
    {
        IRS_FD_EXPECT(frame.dl.size() <= 2 && frame.ul.size() <= 2);
    }
    std::vector<double> goodputs;
    goodputs.reserve(2 * CROWD);
    for (uint32_t user = 0; user < 2 * CROWD; ++user)
    {
        goodputs.push_back(network.GetMbps(user, user < CROWD ? DL : UL));
    }
    return goodputs;
}

double
SumLogs(const std::vector<double>& goodputs)
{
    return std::accumulate(goodputs.begin(), goodputs.end(), 0.0, [](double sum, double mbps) {
        return sum + std::log(mbps);
    });
}

void
ACrowdIsServedFairlyAndStably()
{
    std::vector<double> fair = RunCrowd(PROPORTIONAL_FAIR);
    for (const auto first : {fair.begin(), fair.begin() + CROWD})
    {
        const double mean = std::accumulate(first, first + CROWD, 0.0) / CROWD;
        IRS_FD_EXPECT_BETWEEN(*std::min_element(first, first + CROWD), mean / 5, mean);
    }
    IRS_FD_EXPECT(SumLogs(fair) > SumLogs(RunCrowd(ROUND_ROBIN)));
    IRS_FD_EXPECT(SumLogs(fair) > SumLogs(RunCrowd(WEIGHTED_SUM_RATE)));

    // What proportional fairness carried can be carried.
    for (double& load : fair)
    {
        load *= 0.9;
    }
    const std::vector<double> carried = RunCrowd(MAX_WEIGHT, fair);
    for (size_t user = 0; user < fair.size(); ++user)
    {
        IRS_FD_EXPECT_BETWEEN(carried[user] / fair[user], 0.92, 1.01);
    }
}

/// The users that fixed, equal weights pick in the first frame, by their place among the terminals.
std::set<uint32_t>
PickFrom(const ChannelMatrices& channel)
{
    Network network;
    network.helper.SetScheduler(WEIGHTED_SUM_RATE);
    network.Replay({channel});
    for (uint32_t user = 0; user < network.terminals.size(); ++user)
    {
        network.Saturate(user, user < channel.hd.rows() ? DL : UL);
    }
    network.Run(0);
    std::set<uint32_t> picked;
    for (const auto& users : {network.frames.at(0).dl, network.frames.at(0).ul})
    {
        for (const UserReport& user : users)
        {
            picked.insert(user.nodeId - network.terminals[0]->GetNode()->GetId());
        }
    }
    return picked;
}

void
UsersArePickedToGetAlong()
{
    // User 1 is stronger than user 2, but lies in line with user 0.
    ChannelMatrices inLine = ChannelMatrices::Zero({2, 1, 3, 0, 0});
    inLine.hd << 3e-4, 0, 2e-4, 0, 0, 1e-4;
    IRS_FD_EXPECT(PickFrom(inLine) == std::set<uint32_t>{0, 2});

    // UL user 1 is stronger than user 2, but stands next to the DL user.
    ChannelMatrices near = MakeScalarChannel({1000}, {1000, 300});
    near.q(0, 0) = std::sqrt(1000 / TERMINAL_SNR);
    IRS_FD_EXPECT(PickFrom(near) == std::set<uint32_t>{0, 2});
}

void
AFewBytesAreServedSoonAndCheaply()
{
    for (const std::string& policy :
         {PROPORTIONAL_FAIR, WEIGHTED_SUM_RATE, MAX_WEIGHT, ROUND_ROBIN})
    {
        const Context context(policy);
        Network network;
        Config::SetDefault("ns3::irsfd::IrsFdChannel::Bandwidth", DoubleValue(20e6));
        network.SetSize(2, 0, -45);
        network.helper.SetScheduler(policy);
        network.AddCell({{15, 0, 1}, {16, 3, 1}, {14, -3, 1}, {17, 1, 1}});
        for (const uint32_t user : {0, 1, 2})
        {
            network.Saturate(user, DL, 1500);
        }
        network.Offer(3, DL, 0.016, 40);
        network.Offer(0, UL, 0.016, 40);
        network.Run(0.2);
        for (const Network::Tally& tally : {network.GetTally(3, DL), network.GetTally(0, UL)})
        {
            IRS_FD_EXPECT(tally.delivered == 10);
            IRS_FD_EXPECT_BETWEEN(tally.longestDelay.GetSeconds(), 0, 0.011);
        }
        for (const FrameReport& frame : network.frames)
        {
            for (const UserReport& user : frame.dl)
            {
                const bool light = user.nodeId == network.terminals[3]->GetNode()->GetId();
                // With its headers the packet is 488 bits, on 20,000 symbols.
                IRS_FD_EXPECT(!light || user.sinr < 1.1 * (std::exp2(488 / 20e3) - 1));
                IRS_FD_EXPECT(!light || user.powerW < 0.1 * WattsFromDbm(26));
            }
        }
    }
}

void
AUserOutOfReachDoesNotStallTheCell()
{
    for (const std::string& policy : {PROPORTIONAL_FAIR, ROUND_ROBIN, MAX_WEIGHT})
    {
        const Context context(policy);
        Network network;
        network.helper.SetScheduler(policy);
        network.Replay({MakeScalarChannel({255, 0}, {})});
        network.Saturate(0, DL);
        network.Send(1, DL, Create<Packet>(10));
        network.Run(0.3);
        IRS_FD_EXPECT_BETWEEN(network.GetMbps(0, DL), 3.5, 8);
    }
}

/// Goodputs over the NR link of three strong users and a weak one, on beams that do not overlap.
std::pair<double, double>
RunWithWeakUser(const std::string& policy, double weakSnrDb)
{
    ChannelMatrices channel = ChannelMatrices::Zero({4, 1, 4, 0, 0});
    channel.hd.diagonal().setConstant(std::sqrt(100 / BS_SNR));
    channel.hd(3, 3) = std::sqrt(FromDb(weakSnrDb) / BS_SNR);
    Network network;
    network.helper.SetScheduler(policy);
    network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
    network.Replay({channel});
    for (const uint32_t user : {0, 1, 2, 3})
    {
        network.Saturate(user, DL, 100);
    }
    network.Run(0.4);
    network.Restart();
    network.Run(0.6);
    return {network.GetMbps(0, DL), network.GetMbps(3, DL)};
}

void
PowerTooLowForAnyBlockIsNotService()
{
    // The lowest scheme needs about -6 dB, so a quarter of the power would carry nothing.
    const auto [strongMbps, weakMbps] = RunWithWeakUser(PROPORTIONAL_FAIR, -4);
    // Its blocks have 29 bytes, 7 of them headers, and 100 bytes of payload take 116.
    const double everyFrameMbps = 8e-3 * (29 - 7) * 100 / 116;
    IRS_FD_EXPECT_BETWEEN(weakMbps / everyFrameMbps, 0.1, 1);
    IRS_FD_EXPECT(strongMbps > 2);

    // Nor does a user for whom all the power is too little take much of it from the others.
    for (const std::string& policy : {PROPORTIONAL_FAIR, ROUND_ROBIN, MAX_WEIGHT})
    {
        const Context context(policy);
        const auto [besideMbps, hopelessMbps] = RunWithWeakUser(policy, -10);
        IRS_FD_EXPECT(hopelessMbps == 0);
        IRS_FD_EXPECT_BETWEEN(besideMbps / RunWithWeakUser(policy, -200).first, 0.95, 1.01);
    }
}

void
UsersThatOnlyTheSurfaceReachesShareIt()
{
    // Aimed at one user, the surface gives it 10 dB, and the others a thousandth of that or less.
    constexpr Eigen::Index ELEMENTS = 64;
    constexpr uint32_t USERS = 4;
    ChannelMatrices channel = ChannelMatrices::Zero({1, 1, USERS, 0, ELEMENTS});
    channel.gt.setOnes();
    channel.hd.setConstant(std::sqrt(1e-3 / BS_SNR));
    for (Eigen::Index n = 0; n < channel.hr.size(); ++n)
    {
        const Eigen::Index user = n % USERS;
        const Eigen::Index element = n / USERS;
        channel.hr(user, element) =
            std::polar(std::sqrt(10 / BS_SNR) / ELEMENTS,
                       2 * PI * static_cast<double>(user * element) / ELEMENTS);
    }
    for (const std::string& policy : {PROPORTIONAL_FAIR, ROUND_ROBIN})
    {
        for (const char* link : {"ns3::irsfd::IrsFdShannonLink", "ns3::irsfd::IrsFdNrLink"})
        {
            for (const uint32_t period : {1, 8})
            {
                const Context context(policy, ", ", link, ", period ", period);
                Network network;
                network.helper.SetScheduler(policy);
                network.helper.SetLink(link);
                network.helper.SetBaseStationAttribute("ReconfigurationFrames",
                                                       UintegerValue(period));
                network.Replay({channel});
                for (uint32_t user = 0; user < USERS; ++user)
                {
                    network.Saturate(user, DL, 100);
                }
                network.Run(0.5);
                IRS_FD_EXPECT(network.GetMbps(0, DL) > 0.1);
                for (uint32_t user = 1; user < USERS; ++user)
                {
                    IRS_FD_EXPECT_BETWEEN(network.GetMbps(user, DL) / network.GetMbps(0, DL),
                                          0.7,
                                          1.4);
                }
            }
        }
    }
}

void
ACallGoesFirstThoughItsRateIsUnderrated()
{
    // The direct path promises nothing; by way of the surface the call's user has 20 dB.
    ChannelMatrices channel = ChannelMatrices::Zero({1, 1, 2, 0, 1});
    channel.gt.setOnes();
    channel.hd << std::sqrt(255 / BS_SNR), 1e-9;
    channel.hr << 0, std::sqrt(100 / BS_SNR);
    Network network;
    network.helper.SetScheduler(MAX_WEIGHT);
    network.Replay({channel});
    network.Saturate(0, DL, 1500);
    network.Offer(1, DL, 0.08, 200);
    network.Run(0.2);
    IRS_FD_EXPECT(network.GetTally(1, DL).delivered == 10);
    IRS_FD_EXPECT_BETWEEN(network.GetTally(1, DL).longestDelay.GetSeconds(), 0, 0.011);
}

/// Picks every flow, with no regard to half-duplex terminals.
class GreedyScheduler : public IrsFdMaxWeightScheduler
{
  public:
    std::vector<Grant> Schedule(const FrameDemand& /* demand */) override
    {
        return {{0, 1}, {1, 1}};
    }
};

void
ASchedulersMistakeIsNamed()
{
    Network network;
    network.Replay({MakeScalarChannel({255}, {})});
    network.cells[0]->SetAttribute("Scheduler", PointerValue(CreateObject<GreedyScheduler>()));
    network.Saturate(0, DL);
    network.Saturate(0, UL);
    IRS_FD_EXPECT_ERROR(network.Run(0.01), "scheduler", "half duplex");
}

const Suite SUITE(
    "irs-fd-scheduler",
    {{"policies share one antenna as they should", PoliciesShareOneAntennaAsTheyShould},
     {"a user's own weight counts", AUsersOwnWeightCounts},
     {"max-weight carries an uneven load", MaxWeightCarriesAnUnevenLoad},
     {"a crowd is served fairly and stably", ACrowdIsServedFairlyAndStably},
     {"users are picked to get along", UsersArePickedToGetAlong},
     {"a few bytes are served soon and cheaply", AFewBytesAreServedSoonAndCheaply},
     {"a user out of reach does not stall the cell", AUserOutOfReachDoesNotStallTheCell},
     {"power too low for any block is not service", PowerTooLowForAnyBlockIsNotService},
     {"users that only the surface reaches share it", UsersThatOnlyTheSurfaceReachesShareIt},
     {"a call goes first though its rate is underrated", ACallGoesFirstThoughItsRateIsUnderrated},
     {"a scheduler's mistake is named", ASchedulersMistakeIsNamed}});

} // namespace
} // namespace ns3::irsfd::test::scheduler_suite

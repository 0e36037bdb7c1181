// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-estimator.h"
#include "ns3/irs-fd-geometric-channel.h"
#include "ns3/pointer.h"

namespace ns3::irsfd::test::learning_suite
{

namespace
{

void
Learn(Network& network)
{
    network.helper.SetCsiAttribute("Mode", StringValue("learned"));
    network.helper.SetCsiAttribute("UserError", DoubleValue(1e-2));
    network.helper.SetCsiAttribute("SiError", DoubleValue(1e-4));
    network.helper.SetCsiAttribute("PilotSymbols", DoubleValue(0.1));
}

/// The frames of a cell whose one user's link is so much stronger from frame 145 on.
std::vector<FrameReport>
RunWithHiddenChange(double factor)
{
    std::vector<FrameReport> frames;
    {
        Network network;
        Learn(network);
        network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(2)));
        // Feedback is a measurement too.
        network.helper.SetBaseStationAttribute("FeedbackFrames", UintegerValue(1000));
        std::vector<ChannelMatrices> channels(145, MakeScalarChannel({100}, {}));
        channels.push_back(MakeScalarChannel({100 * factor}, {}));
        network.Replay(channels);
        IrsFdHelper::AssignStreams(network.devices, 0);
        network.Saturate(0, DL);
        network.Run(0.2);
        frames = network.frames;
    }
    Simulator::Destroy();
    return frames;
}

void
ThePlanChangesOnlyAfterAMeasurement()
{
    const std::vector<FrameReport> still = RunWithHiddenChange(1);
    const std::vector<FrameReport> changed = RunWithHiddenChange(100);
    IRS_FD_EXPECT(still.front().frame >= 2);
    std::set<uint64_t> sounded;
    uint64_t differs = 0;
    for (size_t n = 0; n < still.size() && differs == 0; ++n)
    {
        const UserReport& a = still[n].dl.at(0);
        const UserReport& b = changed[n].dl.at(0);
        if (still[n].overhead > 0)
        {
            sounded.insert(still[n].frame);
        }
        if (a.predictedSinr != b.predictedSinr || a.powerW != b.powerW || a.rate != b.rate ||
            a.blockBytes != b.blockBytes)
        {
            differs = still[n].frame;
        }
        IRS_FD_EXPECT((still[n].frame >= 145) == (b.sinr > 50 * a.sinr));
    }
    // By then a still link is sounded once in 20 frames, and the result takes 2 more.
    IRS_FD_EXPECT_BETWEEN(differs, 150, 145 + 20 + 2);
    IRS_FD_EXPECT(sounded.count(differs - 2) == 1 && sounded.count(differs - 3) == 0);
}

/// Its links are the usual ones, but it misstates their mean gains, which nothing can measure.
class MisleadingChannel : public IrsFdGeometricChannel
{
  public:
    double meanGain{0};

  private:
    double DoGetMeanGain(uint32_t /* cell */, uint32_t /* terminal */) override
    {
        return meanGain;
    }

    Eigen::VectorXd DoGetMeanElementGains(uint32_t cell, uint32_t /* terminal */) override
    {
        return Eigen::VectorXd::Constant(GetDimensions(cell).elements, meanGain);
    }
};

/// All that the first of three cells plans.
std::vector<double>
PlanAmongCells(double meanGain, bool learned, bool joint)
{
    Network network;
    const auto channel = CreateObject<MisleadingChannel>();
    channel->meanGain = meanGain;
    network.helper.SetChannel(channel);
    if (learned)
    {
        Learn(network);
    }
    if (joint)
    {
        network.helper.SetCoordinator("ns3::irsfd::IrsFdPricingCoordinator",
                                      "MaxNeighbours",
                                      UintegerValue(1));
    }
    network.SetSize(2, 4, -100);
    for (const double x : {0, 50, -70})
    {
        network.AddCell({{15, 5, 1}, {-10, -5, 1}}, {x, 0, 0});
    }
    for (uint32_t terminal = 0; terminal < 6; ++terminal)
    {
        network.Saturate(terminal, terminal % 2 == 0 ? DL : UL);
    }
    network.Run(0.012);
    std::vector<double> plans;
    for (const FrameReport& frame : network.frames)
    {
        plans.push_back(static_cast<double>(frame.backhaulBits));
        for (const auto* users : {&frame.dl, &frame.ul})
        {
            for (const UserReport& user : *users)
            {
                plans.insert(plans.end(), {user.powerW, user.predictedSinr, 1.0 * user.blockBytes});
            }
        }
    }
    return plans;
}

void
CellsPlanWithoutTheTrueMeanGains()
{
    for (const bool joint : {false, true})
    {
        const Context context("joint ", joint);
        IRS_FD_EXPECT(PlanAmongCells(1e-3, true, joint) == PlanAmongCells(1e-16, true, joint));
        IRS_FD_EXPECT(PlanAmongCells(1e-3, false, joint) != PlanAmongCells(1e-16, false, joint));
    }
}

/// A Kalman filter that keeps what it is given for a user's link of one entry.
class Witness : public IrsFdKalmanEstimator
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::irsfd::test::Witness")
                                .SetParent<IrsFdKalmanEstimator>()
                                .AddConstructor<Witness>();
        return tid;
    }

    void Update(const Eigen::MatrixXcd& measured, double noiseVariance, Time when) override
    {
        IrsFdKalmanEstimator::Update(measured, noiseVariance, when);
        if (measured.norm() > 0)
        {
            seen.push_back({std::norm(measured(0)), noiseVariance, std::norm(GetMean(when)(0))});
        }
    }

    static inline std::vector<std::array<double, 3>>
        seen; ///< Measured power, noise and estimated power
};

void
NoiseIsJudgedFromMeasurements()
{
    constexpr double RELATIVE_ERROR = 0.3;
    Witness::seen.clear();
    Network network;
    network.helper.SetCsiAttribute("Mode", StringValue("Learned"));
    network.helper.SetCsiAttribute("UserError", DoubleValue(RELATIVE_ERROR));
    network.helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
    network.helper.SetCsiAttribute("Averages", UintegerValue(10000));
    network.helper.SetCsiAttribute("Estimator", TypeIdValue(Witness::GetTypeId()));
    network.Replay({MakeScalarChannel({100}, {})});
    network.Saturate(0, DL);
    network.Run(1);
    const auto& first = Witness::seen.at(0);
    IRS_FD_EXPECT_NEAR(first[1] / first[0], RELATIVE_ERROR / (1 + RELATIVE_ERROR), 1e-9);
    // Trusting the measurements that noise has made small would halve the estimate's power.
    IRS_FD_EXPECT_NEAR(Witness::seen.back()[2] * BS_SNR / 100, 1, 0.12);
    IRS_FD_EXPECT_NEAR(Witness::seen.back()[1] * BS_SNR / 100, RELATIVE_ERROR, 0.1);
}

double
GetSiDb(const FrameReport& frame)
{
    return ToDb(frame.siPowerW / frame.allocation.GetBsPowerW());
}

void
ItRecoversWhenTheLoopChanges()
{
    Network network;
    Learn(network);
    // So only the SI that it hears can tell it.
    network.helper.SetCsiAttribute("MaxSoundingInterval", TimeValue(Seconds(10)));
    network.SetSize(1, 400, -55);
    network.AddCell({{25, 0, 1}, {-15, 0, 1}});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.2);
    IRS_FD_EXPECT(GetSiDb(network.frames.back()) < -105 && network.frames.back().overhead == 0);
    const double beforeMbps = network.GetMbps(1, UL);
    network.helper.GetChannel()->GetArrays(0)->SetAttribute("SiGain", DoubleValue(-52));
    network.helper.GetChannel()->Validate();
    network.Restart();
    network.Run(0.05);
    IRS_FD_EXPECT(GetSiDb(network.frames.front()) > -70 && network.frames[1].overhead > 0);
    network.Restart();
    network.Run(0.05);
    double meanDb = 0;
    for (const FrameReport& frame : network.frames)
    {
        meanDb += GetSiDb(frame) / static_cast<double>(network.frames.size());
    }
    IRS_FD_EXPECT_BETWEEN(meanDb, -INFINITY, -100);
    IRS_FD_EXPECT_BETWEEN(network.GetMbps(1, UL), 0.7 * beforeMbps, INFINITY);
    network.ExpectConservation();
}

void
AHeldSettingIsHeard()
{
    Network network;
    Learn(network);
    network.helper.SetSurfaceAttribute("PhaseError", DoubleValue(2));
    network.helper.SetBaseStationAttribute("ReconfigurationFrames", UintegerValue(10));
    network.SetSize(1, 400, -55);
    network.AddCell({{25, 0, 1}, {-15, 0, 1}});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.15);
    network.Restart();
    network.Run(0.2);
    // Only a setting's first frame does not know its jitter.
    std::array<double, 2> missesDb{};
    for (const FrameReport& frame : network.frames)
    {
        const UserReport& user = frame.ul.at(0);
        if (user.sinr > 0 && frame.frame % 5 == 0)
        {
            missesDb.at(frame.frame % 10 / 5) +=
                std::abs(ToDb(user.sinr / user.predictedSinr)) / 20;
        }
    }
    IRS_FD_EXPECT_BETWEEN(missesDb[0], 1, 8);
    IRS_FD_EXPECT_BETWEEN(missesDb[1], 1e-6, 0.3);
}

// [estimator]
class Sceptic : public IrsFdEstimator
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::irsfd::test::Sceptic")
                                .SetParent<IrsFdEstimator>()
                                .AddConstructor<Sceptic>();
        return tid;
    }

    void Update(const Eigen::MatrixXcd& measured,
                double /* noiseVariance */,
                Time /* when */) override
    {
        m_last = measured;
    }

    Eigen::MatrixXcd GetMean(Time /* when */) const override
    {
        return m_last / 2;
    }

    double GetVariance(Time /* when */) const override
    {
        return 0;
    }

  private:
    Eigen::MatrixXcd m_last;
};

// [end]

void
AUsersEstimatorIsUsed()
{
    Network network;
    network.helper.SetCsiAttribute("Mode", StringValue("learned"));
    network.helper.SetCsiAttribute("Estimator", TypeIdValue(Sceptic::GetTypeId()));
    network.Replay({MakeScalarChannel({100}, {})});
    network.Saturate(0, DL);
    network.Run(0.01);
    const UserReport& user = network.frames.back().dl.at(0);
    IRS_FD_EXPECT_NEAR(user.sinr / user.predictedSinr, 4, 1e-6);
}

void
ATerminalIsLearnedAgainAfterAHandover()
{
    Network network;
    Learn(network);
    network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(3)));
    network.SetSize(2, 8, -100);
    network.AddCell({{20, 0, 1}, {-10, 0, 1}});
    network.AddCell({}, {40, 0, 0});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    for (const uint32_t to : {1, 0, 1})
    {
        network.Run(0.0105);
        network.cells[1 - to]->Detach(network.terminals[0]);
        network.cells[to]->Attach(network.terminals[0]);
    }
    network.Restart();
    network.Run(0.05);
    IRS_FD_EXPECT(network.GetMbps(0, DL) > 0.5);
    network.ExpectConservation();
}

const Suite SUITE(
    "irs-fd-learning",
    {{"the plan changes only after a measurement", ThePlanChangesOnlyAfterAMeasurement},
     {"cells plan without the true mean gains", CellsPlanWithoutTheTrueMeanGains},
     {"noise is judged from measurements", NoiseIsJudgedFromMeasurements},
     {"it recovers when the loop changes", ItRecoversWhenTheLoopChanges},
     {"a held setting is heard", AHeldSettingIsHeard},
     {"a user's estimator is used", AUsersEstimatorIsUsed},
     {"a terminal is learned again after a handover", ATerminalIsLearnedAgainAfterAHandover}});

} // namespace

} // namespace ns3::irsfd::test::learning_suite

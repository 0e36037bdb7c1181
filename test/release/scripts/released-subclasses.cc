// SPDX-License-Identifier: GPL-2.0-only

// A user's subclass of each class that version 1.1 invites one to derive from, all in one network.
// Each counts its calls, so the script fails if the module stops using any of them.

#include "ns3/core-module.h"
#include "ns3/irs-fd-module.h"
#include "ns3/mobility-module.h"

#include <map>

using namespace ns3;
using namespace ns3::irsfd;

namespace
{

std::map<std::string, int> g_calls;

template <typename Own, typename Parent>
TypeId
MakeType(const char* name)
{
    return TypeId(name).SetParent<Parent>().template AddConstructor<Own>();
}

/// Two cells with one antenna each way and fixed links. Terminal n is near cell n / 2.
class TableChannel : public IrsFdChannel
{
  protected:
    void DoValidate() override
    {
    }

    BandMatrices DoGetMatrices(uint32_t cell,
                               const std::vector<uint32_t>& dl,
                               const std::vector<uint32_t>& ul,
                               Time /* age */) override
    {
        ++g_calls["IrsFdChannel"];
        Dimensions size = GetDimensions(cell);
        size.dlUsers = static_cast<Eigen::Index>(dl.size());
        size.ulUsers = static_cast<Eigen::Index>(ul.size());
        ChannelMatrices links = ChannelMatrices::Zero(size);
        for (Eigen::Index k = 0; k < size.dlUsers; ++k)
        {
            links.hd(k, 0) = std::sqrt(DoGetMeanGain(cell, dl[k]));
        }
        for (Eigen::Index l = 0; l < size.ulUsers; ++l)
        {
            links.fd(0, l) = std::sqrt(DoGetMeanGain(cell, ul[l]));
        }
        return BandMatrices(GetNSubBands(), links);
    }

    double DoGetMeanGain(uint32_t cell, uint32_t terminal) override
    {
        return terminal / 2 == cell ? 1e-8 : 1e-11;
    }

    std::vector<Eigen::MatrixXcd> DoGetBsToBs(uint32_t /* from */, uint32_t /* to */) override
    {
        return {GetNSubBands(), Eigen::MatrixXcd::Constant(1, 1, 1e-6)};
    }
};

/// Picks the longest backlog of each direction by itself.
class LongestFirst : public IrsFdScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeType<LongestFirst, IrsFdScheduler>("LongestFirst");
        return tid;
    }

    std::vector<Grant> Schedule(const FrameDemand& demand) override
    {
        ++g_calls["IrsFdScheduler::Schedule"];
        std::map<Direction, size_t> longest;
        for (size_t n = 0; n < demand.flows.size(); ++n)
        {
            size_t& best = longest.try_emplace(demand.flows[n].direction, n).first->second;
            best = demand.flows[n].backlogBytes > demand.flows[best].backlogBytes ? n : best;
        }
        std::vector<Grant> grants;
        for (const auto& [direction, flow] : longest)
        {
            const EffectiveChannel channel = demand.getChannel({flow});
            grants.push_back({flow, GetWeight(demand.flows[flow]) + channel.q.norm()});
        }
        return grants;
    }

    void NotifyServed(const FlowState& /* flow */, double /* rate */, Time /* duration */) override
    {
        ++g_calls["IrsFdScheduler::NotifyServed"];
    }

    void NotifyAttached(uint32_t /* terminal */) override
    {
        ++g_calls["IrsFdScheduler::NotifyAttached"];
    }

  protected:
    double GetWeight(const FlowState& /* flow */) override
    {
        return 1;
    }
};

/// Sends at full power whatever the prices, and says that it has heeded them.
class Loud : public Solver
{
  public:
    bool TakesPrices() const override
    {
        return true;
    }

    bool IsThreadSafe() const override
    {
        return false;
    }

    void CheckScope(const Problem& problem) const override
    {
        ++g_calls["Solver::CheckScope"];
        Require(problem.GetDimensions().txAntennas == 1, "Loud takes one antenna");
    }

  protected:
    Solution DoSolve(const Problem& problem, const Allocation* /* start */) override
    {
        ++g_calls["Solver::DoSolve"];
        Allocation allocation = Allocation::Silent(problem);
        for (Eigen::MatrixXcd& precoder : allocation.precoders)
        {
            precoder.setConstant(
                std::sqrt(problem.maxBsPowerW / std::max<double>(problem.dlUsers.size(), 1)));
        }
        for (Eigen::Index l = 0; l < allocation.ulPowersW.size(); ++l)
        {
            allocation.ulPowersW[l] = problem.ulUsers[l].maxPowerW;
        }
        return {allocation, {}};
    }

    Solution DoTrack(const Problem& problem) override
    {
        ++g_calls["Solver::DoTrack"];
        return DoSolve(problem, nullptr);
    }
};

/// Shannon's rate at a gap of 6 dB.
class GappedLink : public IrsFdLink
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeType<GappedLink, IrsFdLink>("GappedLink");
        return tid;
    }

    double GetSnrGap() const override
    {
        return 4;
    }

    double GetCapacityBits(double sinr, double symbols) const override
    {
        return symbols * std::log2(1 + sinr / 4);
    }

    double GetRequiredSinr(double bits, double symbols) const override
    {
        return 4 * (std::exp2(bits / symbols) - 1);
    }

    double GetBlockErrorRate(double bits, double sinr, double symbols) const override
    {
        ++g_calls["IrsFdLink"];
        return bits > GetCapacityBits(sinr, symbols) + 1 ? 1 : 0;
    }
};

/// Believes the last measurement.
class Forgetful : public IrsFdEstimator
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeType<Forgetful, IrsFdEstimator>("Forgetful");
        return tid;
    }

    void Update(const Eigen::MatrixXcd& measured, double noiseVariance, Time /* when */) override
    {
        ++g_calls["IrsFdEstimator"];
        m_mean = measured;
        m_variance = noiseVariance;
    }

    Eigen::MatrixXcd GetMean(Time /* when */) const override
    {
        return m_mean;
    }

    double GetVariance(Time /* when */) const override
    {
        return m_variance;
    }

  private:
    Eigen::MatrixXcd m_mean;
    double m_variance{0};
};

/// Lets the cells plan in falling order.
class LastFirst : public IrsFdCoordinator
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeType<LastFirst, IrsFdCoordinator>("LastFirst");
        return tid;
    }

    void Coordinate(JointFrame& frame) override
    {
        for (size_t cell = frame.GetNCells(); cell-- > 0;)
        {
            g_calls["IrsFdCoordinator"] += frame.GetRole(cell).alone ? 0 : 1;
            frame.Publish(cell, frame.GetSolver(cell).Track(frame.Pose(cell)));
        }
    }
};

} // namespace

int
main()
{
    RegisterSolver("loud", [](const SolverOptions&) { return std::make_unique<Loud>(); });
    IrsFdHelper helper;
    helper.SetChannel(CreateObject<TableChannel>());
    helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(1e6));
    helper.SetArraysAttribute("TxAntennas", UintegerValue(1));
    helper.SetArraysAttribute("RxAntennas", UintegerValue(1));
    helper.SetOptimizerAttribute("Solver", StringValue("loud"));
    helper.SetScheduler(LongestFirst::GetTypeId().GetName());
    helper.SetLink(GappedLink::GetTypeId().GetName());
    helper.SetCoordinator(LastFirst::GetTypeId().GetName());
    helper.SetCsiAttribute("Mode", StringValue("learned"));
    helper.SetCsiAttribute("Estimator", TypeIdValue(Forgetful::GetTypeId()));

    NetDeviceContainer devices;
    for (int cell = 0; cell < 2; ++cell)
    {
        NodeContainer nodes;
        nodes.Create(3);
        MobilityHelper().Install(nodes);
        devices.Add(helper.Install(nodes.Get(0), {}, NodeContainer(nodes.Get(1), nodes.Get(2))));
    }
    IrsFdHelper::AssignStreams(devices, 0);
    IrsFdTrafficHelper traffic(devices, Seconds(0.05), Seconds(0.1), 100);
    const std::vector<const IrsFdMeter*> meters{
        &traffic.AddFullBuffer(devices.Get(0), devices.Get(1)),
        &traffic.AddFullBuffer(devices.Get(2), devices.Get(0)),
        &traffic.AddFullBuffer(devices.Get(3), devices.Get(4)),
        &traffic.AddFullBuffer(devices.Get(5), devices.Get(3))};
    Simulator::Stop(Seconds(0.1));
    Simulator::Run();
    Simulator::Destroy();

    bool works = g_calls.size() == 10;
    for (const auto& [name, count] : g_calls)
    {
        std::cout << name << " was called " << count << " times\n";
        works = works && count > 0;
    }
    // At an SNR near 25 dB, less the gap, each link carries 5 to 7 bit/s/Hz.
    for (const IrsFdMeter* meter : meters)
    {
        std::cout << meter->GetGoodputMbps() << " Mbit/s\n";
        works = works && meter->GetGoodputMbps() > 4 && meter->GetGoodputMbps() < 7;
    }
    return works ? 0 : 1;
}

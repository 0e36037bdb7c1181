// SPDX-License-Identifier: GPL-2.0-only

// A look inside one frame: the surfaces' phases, and the downlink SINR over the area. The network
// runs up to the frame. Then all stays as it was sent, while a probe terminal visits every point.
//
//     irs-fd-map --frame=50 --json=map.json
//
// utils/system.sh --only=map draws the result.

#include "common/irs-fd-grid-scenario.h"
#include "common/irs-fd-output.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-hex-grid-helper.h"
#include "ns3/node-list.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iostream>
#include <utility>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

constexpr uint32_t MAX_PIXELS = 4000;
constexpr uint32_t MAX_PROBES = 1000;
constexpr double MAX_LENGTH_M = 1e9;
constexpr double MAX_TIME_S = 1e6;

Vector
GetPosition(Ptr<Node> node)
{
    return node->GetObject<MobilityModel>()->GetPosition();
}

/// Which frame is mapped, and over what square.
struct View
{
    uint32_t frame{50};
    double centreX{0};
    double centreY{0};
    std::optional<double> width;
    uint32_t pixels{120};
    uint32_t probes{4};

    void AddFlags(Flags& flags)
    {
        flags.Add("frame", "The frame to map, from 0", &frame);
        flags.Add("centreX", "The middle of the map, m", &centreX);
        flags.Add("centreY", "The middle of the map, m", &centreY);
        flags.Add("width", "The side of the map, m; off fits the grid", &width);
        flags.Add("pixels", "Points along each side", &pixels);
        flags.Add("probes", "Draws of the fading to average the powers over", &probes);
    }

    void Validate() const
    {
        Require(pixels >= 1 && pixels <= MAX_PIXELS, "--pixels must be from 1 to ", MAX_PIXELS);
        Require(probes >= 1 && probes <= MAX_PROBES, "--probes must be from 1 to ", MAX_PROBES);
        Require(!width || (*width > 0 && *width <= MAX_LENGTH_M),
                "--width must be off, or above 0 and at most ",
                MAX_LENGTH_M);
        Require(std::hypot(centreX, centreY) <= MAX_LENGTH_M,
                "--centreX and --centreY must be within ",
                MAX_LENGTH_M,
                " m of the origin");
    }

    /// @return the middles of the pixels along one axis
    std::vector<double> GetAxis(double centreM, double fitM) const
    {
        std::vector<double> axis(pixels);
        for (uint32_t n = 0; n < pixels; ++n)
        {
            axis[n] = centreM + width.value_or(fitM) * ((n + 0.5) / pixels - 0.5);
        }
        return axis;
    }
};

/// Each cell's report of the frame; empty for a cell that was idle.
using Reports = std::vector<FrameReport>;

/// Terminals that only listen, all at one place, each with its own fading.
class Probes
{
  public:
    Probes(const Network& network, const Reports& reports, uint32_t count)
        : m_network(network),
          m_reports(reports),
          m_noiseW(DynamicCast<IrsFdNetDevice>(network.terminals.Get(0))->GetPhy()->GetNoiseW())
    {
        for (uint32_t n = 0; n < count; ++n)
        {
            const auto node = CreateObject<Node>();
            node->AggregateObject(
                m_places.emplace_back(CreateObject<ConstantPositionMobilityModel>()));
            m_probes.push_back(network.channel->AddTerminal(node));
        }
        network.channel->Validate();
        for (const FrameReport& report : reports)
        {
            for (const UserReport& user : report.ul)
            {
                const auto device = NodeList::GetNode(user.nodeId)->GetDevice(0);
                m_senders.push_back(DynamicCast<IrsFdTerminalNetDevice>(device)->GetTerminalId());
                m_senderPowersW.push_back(user.powerW);
            }
        }
    }

    /// @return the SINR of the strongest DL stream, as a mean over sub-bands in dB
    double GetSinrDb(const Vector& position) const
    {
        for (const auto& place : m_places)
        {
            place->SetPosition(position);
        }
        std::vector<Heard> bands(m_network.channel->GetNSubBands());
        HearBaseStations(bands);
        HearUplinkUsers(bands);
        double sumDb = 0;
        for (const Heard& band : bands)
        {
            sumDb += ToDb(band.strongestW / (band.totalW - band.strongestW + m_noiseW));
        }
        return sumDb / static_cast<double>(bands.size());
    }

  private:
    /// Mean powers over the probes, in one sub-band.
    struct Heard
    {
        double strongestW{0};
        double totalW{0};
    };

    void HearBaseStations(std::vector<Heard>& bands) const
    {
        for (uint32_t cell = 0; cell < m_reports.size(); ++cell)
        {
            if (m_reports[cell].dl.empty())
            {
                continue;
            }
            const auto phy = DynamicCast<IrsFdBsPhy>(
                DynamicCast<IrsFdNetDevice>(m_network.baseStations.Get(cell))->GetPhy());
            const double txNoise = phy->GetTransceiverModel().txNoise;
            const auto links = m_network.channel->GetBsToTerminals(cell, m_probes);
            for (size_t band = 0; band < bands.size(); ++band)
            {
                const Eigen::MatrixXcd& precoder = m_reports[cell].allocation.precoders[band];
                const Eigen::MatrixXcd streams = links[band].lazyProduct(precoder);
                for (Eigen::Index k = 0; k < streams.cols(); ++k)
                {
                    const double powerW = GetMeanPower(streams, k);
                    bands[band].strongestW = std::max(bands[band].strongestW, powerW);
                    bands[band].totalW += powerW;
                }
                for (Eigen::Index antenna = 0; antenna < precoder.rows(); ++antenna)
                {
                    bands[band].totalW += txNoise * precoder.row(antenna).squaredNorm() *
                                          GetMeanPower(links[band], antenna);
                }
            }
        }
    }

    void HearUplinkUsers(std::vector<Heard>& bands) const
    {
        const auto links = m_network.channel->GetTerminalsToTerminals(m_senders, m_probes);
        for (size_t band = 0; band < bands.size(); ++band)
        {
            for (Eigen::Index l = 0; l < links[band].cols(); ++l)
            {
                bands[band].totalW += m_senderPowersW[l] * GetMeanPower(links[band], l);
            }
        }
    }

    static double GetMeanPower(const Eigen::MatrixXcd& atProbes, Eigen::Index column)
    {
        return atProbes.col(column).squaredNorm() / static_cast<double>(atProbes.rows());
    }

    const Network& m_network;
    const Reports& m_reports;
    double m_noiseW;
    std::vector<Ptr<MobilityModel>> m_places;
    std::vector<uint32_t> m_probes;
    std::vector<uint32_t> m_senders; ///< The UL users of all cells
    std::vector<double> m_senderPowersW;
};

/// The channel samples a random loss model as time passes, and for the probes none does.
void
RefuseRandomLoss(const IrsFdChannel& channel)
{
    for (const char* name :
         {"PropagationLossModel", "DirectLossModel", "SurfaceLossModel", "TerminalLossModel"})
    {
        PointerValue value;
        channel.GetAttribute(name, value);
        const auto model = value.Get<PropagationLossModel>();
        Require(!model || model->AssignStreams(0) == 0, "a random ", name, " cannot be mapped");
    }
}

void
KeepFrame(FrameReport* kept, uint64_t frame, const FrameReport& report)
{
    if (report.frame == frame)
    {
        *kept = report;
    }
}

Reports
RunUntil(uint32_t frame, const Settings& settings, const Network& network)
{
    const Time frameDuration = network.channel->GetFrameDuration();
    Require(frame * frameDuration.GetSeconds() <= MAX_TIME_S,
            "--frame is beyond ",
            MAX_TIME_S,
            " s");
    // A frame is planned, sent and traced at its start.
    const Time stop = TimeStep(frame * frameDuration.GetTimeStep() + 1);
    // The meters are not read, but must span a frame.
    Measurement run(Settings(settings).Set("--warmUp=0 --duration=1e6"), network);
    run.AddFlows(settings, network);
    Reports reports(network.baseStations.GetN());
    for (size_t cell = 0; cell < reports.size(); ++cell)
    {
        network.baseStations.Get(cell)->TraceConnectWithoutContext(
            "Frame",
            MakeBoundCallback(&KeepFrame, &reports[cell], uint64_t{frame}));
    }
    Simulator::Stop(stop);
    Simulator::Run();
    return reports;
}

Json
DescribeUsers(const std::vector<UserReport>& users)
{
    Json list = Json::List();
    for (const UserReport& user : users)
    {
        if (user.powerW > 0)
        {
            const Vector position = GetPosition(NodeList::GetNode(user.nodeId));
            list.Append(Json::Object()
                            .Set("x", position.x)
                            .Set("y", position.y)
                            .Set("powerDbm", ToDb(user.powerW) + 30)
                            .Set("sinrDb", ToDb(user.sinr)));
        }
    }
    return list;
}

Json
DescribeCell(const IrsFdChannel& channel, uint32_t cell, const FrameReport& report)
{
    Json rows = Json::List();
    for (const auto& surface : channel.GetSurfaces(cell))
    {
        const Eigen::VectorXcd& reflection = surface->GetReflection();
        std::vector<double> row;
        for (Eigen::Index element = 0; element < reflection.size(); ++element)
        {
            row.push_back(std::arg(reflection[element]) * 180 / PI);
            if (row.size() * surface->GetNRows() == surface->GetNElements())
            {
                rows.Append(std::exchange(row, {}));
            }
        }
    }
    const Vector position = GetPosition(channel.GetBaseStation(cell));
    return Json::Object()
        .Set("x", position.x)
        .Set("y", position.y)
        .Set("dl", DescribeUsers(report.dl))
        .Set("ul", DescribeUsers(report.ul))
        .Set("phasesDeg", rows);
}

/// @return the side of a square around the origin that holds every cell
double
GetFitM(const Network& network, double spacingM)
{
    double reachM = 0;
    for (uint32_t cell = 0; cell < network.channel->GetNCells(); ++cell)
    {
        const Vector position = GetPosition(network.channel->GetBaseStation(cell));
        reachM = std::max({reachM, std::abs(position.x), std::abs(position.y)});
    }
    return 2 * (reachM + spacingM / std::sqrt(3.0));
}

void
Summarize(std::vector<double> sinrsDb, std::ostream& out)
{
    std::sort(sinrsDb.begin(), sinrsDb.end());
    if (std::isinf(sinrsDb.back()))
    {
        out << "No base station sent in this frame, so the map is empty.\n";
        return;
    }
    out << "The strongest downlink stream has an SINR from " << Fixed(sinrsDb.front(), 1) << " to "
        << Fixed(sinrsDb.back(), 1) << " dB, with a median of "
        << Fixed(sinrsDb[sinrsDb.size() / 2], 1) << " dB.\n";
}

void
Map(const Grid& grid, const Settings& settings, const View& view, JsonFile& json, std::ostream& out)
{
    view.Validate();
    const Network network = grid.Build(settings);
    Require(network.terminals.GetN() > 0,
            "there is nothing to map with no --dlUsers and no --ulUsers");
    RefuseRandomLoss(*network.channel);
    const Reports reports = RunUntil(view.frame, settings, network);
    json.BeginList("cells");
    for (uint32_t cell = 0; cell < reports.size(); ++cell)
    {
        json.Append(DescribeCell(*network.channel, cell, reports[cell]));
    }

    const Probes probes(network, reports, view.probes);
    const double fitM = GetFitM(network, grid.spacingM);
    const std::vector<double> xs = view.GetAxis(view.centreX, fitM);
    const std::vector<double> ys = view.GetAxis(view.centreY, fitM);
    json.Set("frame", view.frame).Set("x", xs).Set("y", ys).BeginList("sinrDb");
    std::vector<double> all;
    for (const double y : ys)
    {
        std::vector<double> row;
        row.reserve(xs.size());
        for (const double x : xs)
        {
            row.push_back(probes.GetSinrDb({x, y, IrsFdHexGridHelper::Heights().terminalM}));
        }
        json.Append(row);
        all.insert(all.end(), row.begin(), row.end());
    }
    json.Commit();
    Summarize(std::move(all), out);
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Grid grid;
        grid.cells = 1;
        Settings settings;
        // With the paper's random angles, a beam would point nowhere on a map.
        settings.Set("--lineOfSight=geometry");
        View view;
        std::string jsonPath;
        Flags flags(__FILE__, "Map the downlink SINR and the surfaces' phases in one frame.");
        view.AddFlags(flags);
        grid.AddFlags(flags, settings);
        flags.Add("json", "A file to write the map and the phases to", &jsonPath);
        flags.Parse(argc, argv);
        Require(settings.Is("scenario", "none"),
                "--scenario cannot be mapped, as its shadowing belongs to users and not to places");
        JsonFile json(jsonPath);
        Map(grid, settings, view, json, GetReportStream({jsonPath}));
    });
}

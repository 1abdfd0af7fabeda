// SPDX-License-Identifier: GPL-2.0
/* The connections, and the history of their path switches. */
#include <endian.h>
#include <string.h>

#include "agent/mib/hpr/hpr.h"

#define TCID_LEN 8
#define TRIGGER_READY 1

enum {
	RESULT_SUCCESSFUL = 1,
	RESULT_UNSUCCESSFUL = 8
};

enum rtp_column {
	REMOTE_COLUMNS = 3, /* name, NCE and TCID */
	RSCV_COLUMN = 7,
	TOPIC_COLUMN,
	UP_TIME_COLUMN = 10,
	LIVENESS_COLUMN,
	REQUEST_TIMER_COLUMN,
	SWITCH_TIMER_COLUMN,
	LIVENESS_TIMEOUTS_COLUMN,
	MAX_RATE_COLUMN = 16,
	MIN_RATE_COLUMN,
	RATE_COLUMN,
	DELAY_COLUMN,
};

enum status_column {
	STATUS_REMOTE_COLUMNS = 6,
	CAUSE_COLUMN = 11,
};

struct rscv {
	uint8_t len, octets[HPR_RSCV_MAX];
};

/* What the rows of both tables begin with. */
struct ends {
	uint64_t known;
	struct hpr_id nce;
	uint64_t tcid, remote_tcid; /* in network order */
	struct hpr_party remote;
};

struct rtp_row {
	struct ends ends;
	char topic[HPR_SYMBOL_MAX];
	uint32_t state, up_time, liveness, request_timer, switch_timer;
	uint32_t max_rate, min_rate, rate, delay;
	struct hpr_counts sent, received;
	struct hpr_outcomes after_errors, on_demand;
	struct rscv rscv;
	uint64_t stamp;
};

struct status_row {
	struct ends ends;
	uint32_t index, cause, result;
	uint64_t began, ended;
	struct rscv old, new;
};

static int fetch_scalars(const void *from, struct mib_window *window)
{
	hpr_counting_fetch(&hpr_served->rtp_counting, window);
	return 0;
}

static int write_scalars(const struct mib_change *change)
{
	return hpr_counting_write(&hpr_served->rtp_counting, change);
}

static const struct mib_column scalar_columns[] = {
	{ 1, "hprRtpGlobeConnSetups", &mib_counter32, MIB_READ,
	  MIB_FIELD(struct hpr_switch_row, setups),
	  .units = "RTP connection setups",
	  .variation =
		  "It starts with ler-hprd, and leaves out the setups that "
		  "find the table full.",
	  .descr = "Calls from and to the node. A repeated one counts once." },
	{ 2, "hprRtpGlobeCtrState", HPR_COUNTER_STATE, MIB_WRITE,
	  MIB_FIELD(struct hpr_switch_row, state),
	  .descr = "While notActive, the counters of hprRtpTable stand still. "
		   "It is active whenever ler-hprd starts." },
	{ 3, "hprRtpGlobeCtrStateTime", &mib_date_and_time, MIB_READ,
	  MIB_FIELD(struct hpr_switch_row, changed),
	  .variation = "At first it is when ler-hprd started, not the node.",
	  .descr = "When counting was last turned on or off." },
	{}
};

const struct mib_table hpr_rtp_scalars = {
	.parent = "hprRtpGlobe",
	.columns = scalar_columns,
	.row_size = sizeof(struct hpr_switch_row),
	.fetch = fetch_scalars,
	.write = write_scalars,
	.groups = MIB_BIT(HPR_RTP_GROUP),
};

static uint32_t latched(uint64_t value)
{
	return value < UINT32_MAX ? value : UINT32_MAX;
}

static void describe_remote(struct ends *ends, unsigned int column,
			    const struct hpr_party *remote, bool has_tcid,
			    uint64_t tcid)
{
	ends->remote = *remote;
	ends->remote_tcid = htobe64(tcid);
	ends->known = hpr_known_if(*remote->name, MIB_BIT(column)) |
		      hpr_known_if(remote->nce.len, MIB_BIT(column + 1)) |
		      hpr_known_if(has_tcid, MIB_BIT(column + 2));
}

static void describe_timing(struct rtp_row *row,
			    const struct hpr_connection *connection)
{
	const struct hpr_stream *sent = &connection->ends[HPR_LOCAL].sent;
	const struct hpr_switching *timers = hpr_timers(connection);
	struct hpr_rate rate = hpr_send_rate(hpr_served, connection);

	row->up_time = (hpr_monitor_now(hpr_served) - connection->first_seen) /
		       MIB_NS_PER_TICK;
	if (timers) {
		row->liveness = latched(timers->alive_seconds * 100ULL);
		row->switch_timer = timers->switch_ms / 10;
	}
	row->request_timer = latched(sent->patience / MIB_NS_PER_TICK);
	row->max_rate = latched(rate.max);
	row->min_rate = latched(rate.min);
	row->rate = latched(rate.current);
	row->delay = latched((sent->delay + HPR_MS / 2) / HPR_MS);
	row->ends.known |=
		hpr_known_if(connection->saw_setup, MIB_BIT(UP_TIME_COLUMN)) |
		hpr_known_if(timers,
			     MIB_BIT(LIVENESS_COLUMN) |
				     MIB_BIT(SWITCH_TIMER_COLUMN) |
				     MIB_BIT(LIVENESS_TIMEOUTS_COLUMN)) |
		hpr_known_if(sent->patience, MIB_BIT(REQUEST_TIMER_COLUMN)) |
		hpr_known_if(rate.known, MIB_BIT(MAX_RATE_COLUMN) |
						 MIB_BIT(MIN_RATE_COLUMN) |
						 MIB_BIT(RATE_COLUMN)) |
		hpr_known_if(sent->has_delay, MIB_BIT(DELAY_COLUMN));
}

static bool offer_connection(struct mib_window *window,
			     const struct hpr_connection *connection)
{
	const struct hpr_end *local = &connection->ends[HPR_LOCAL];
	const struct hpr_end *remote = &connection->ends[HPR_REMOTE];
	struct rtp_row row = {
		.ends = { .nce = local->party.nce,
			  .tcid = htobe64(local->tcid) },
		.state = connection->state,
		.sent = local->sent.counts,
		.received = remote->sent.counts,
		.after_errors = connection->after_errors,
		.on_demand = connection->on_demand,
		.stamp = hpr_discontinuity(&hpr_served->rtp_counting,
					   connection->stamp),
	};

	row.received.packets -= row.received.duplicates;
	row.received.bytes -= row.received.duplicate_bytes;
	describe_remote(&row.ends, REMOTE_COLUMNS, &remote->party,
			remote->has_tcid, remote->tcid);
	describe_timing(&row, connection);
	memset(row.topic, ' ', sizeof(row.topic));
	memcpy(row.topic, connection->topic,
	       strnlen(connection->topic, sizeof(row.topic)));
	row.rscv.len = hpr_encode_rscv(&connection->route, row.rscv.octets);
	/* Only during a switch does the RFC let it be empty. */
	row.ends.known |=
		hpr_known_if(*connection->topic, MIB_BIT(TOPIC_COLUMN)) |
		hpr_known_if(row.rscv.len || row.state == HPR_SWITCHING,
			     MIB_BIT(RSCV_COLUMN));
	return mib_window_add(window, &row);
}

static int fetch_connections(const void *from, struct mib_window *window)
{
	const struct sorted *set = &hpr_served->by_index;
	const struct ends *ends = from;
	struct hpr_connection key = {
		.ends[HPR_LOCAL] = { .party.nce = ends->nce,
				     .tcid = be64toh(ends->tcid) },
	};

	for (size_t i = sorted_seek(set, &key); i < set->count; i++)
		if (!offer_connection(window, set->items[i]))
			break;
	return 0;
}

static const struct mib_syntax rtp_counter = {
	.type = MIB_TYPE_COUNTER32,
	.name = "HprRtpCounter",
	.descr = "A counter whose breaks hprRtpCounterDisconTime gives.",
};

#define TCID_SYNTAX MIB_OCTETS("8")
#define RSCV_SYNTAX MIB_OCTETS("0..255")
#define RSCV(type, member) MIB_BYTES(type, member.octets, member.len)
#define TICKS .units = "1/100ths of a second"
#define END(member) MIB_FIELD(struct ends, member)
#define FIELD(member) MIB_FIELD(struct rtp_row, member)

/* The same five in both tables. */
/* clang-format off */
#define LOCAL_ENDS(prefix)                                                     \
	{ 1, prefix "LocNceId", HPR_ID_SYNTAX, MIB_INDEX,                      \
	  HPR_ID(struct ends, nce), .descr = "The NCE at the node's end." },   \
	{ 2, prefix "LocTcid", TCID_SYNTAX, MIB_INDEX, END(tcid),              \
	  .descr = "The TCID in the packets that the node receives." }
#define REMOTE_ENDS(prefix, id)                                                \
	{ id, prefix "RemCpName", &hpr_cp_name, MIB_READ,                      \
	  MIB_STRING(struct ends, remote.name),                                \
	  HPR_ONCE_KNOWN("a setup or a connection qualifier has told it"),     \
	  .descr = "The node at the far end." },                               \
	{ (id) + 1, prefix "RemNceId", HPR_ID_SYNTAX, MIB_READ,                \
	  HPR_ID(struct ends, remote.nce),                                     \
	  HPR_ONCE_KNOWN("a setup or a connection qualifier has told it"),     \
	  .descr = "The NCE at the far end." },                                \
	{ (id) + 2, prefix "RemTcid", TCID_SYNTAX, MIB_READ, END(remote_tcid), \
	  HPR_ONCE_KNOWN("the two directions are paired"),                     \
	  .descr = "The TCID in the packets that the node sends." }

#define TIMER                                                                 \
	TICKS, .get = hpr_get_known,                                          \
	.variation = "It has an instance once switching information has been " \
		     "seen: the node's, or failing that its partner's. The "  \
		     "unit on the wire is inferred."
#define RATE                                                                  \
	.units = "bytes per second", .get = hpr_get_known,                    \
	.variation = "It is what the node was seen to send, not what ARB "    \
		     "allows it. It has an instance after the first second."
#define REBUILT                                                                \
	"It is rebuilt from the return route in switching information, and "   \
	"has only the number and the far end of each TG. "
#define BY_CAUSE(cause)                                                        \
	.variation = "It counts the switches whose hprRtpStatusCause is "      \
		     cause ", whichever end began them."
#define AFTER_ERRORS BY_CAUSE("rtpConnFail or locLinkFail")
#define ON_DEMAND BY_CAUSE("operRequest")
/* clang-format on */

static const struct mib_column rtp_columns[] = {
	LOCAL_ENDS("hprRtp"),
	REMOTE_ENDS("hprRtp", REMOTE_COLUMNS),
	{ 6, "hprRtpPathSwitchTrigger", MIB_ENUM("ready(1), switchPathNow(2)"),
	  MIB_WRITE, .constant = TRIGGER_READY,
	  .variation = "It is read-only: a monitor cannot move a connection.",
	  .descr = "Always ready." },
	{ RSCV_COLUMN, "hprRtpRscv", RSCV_SYNTAX, MIB_READ,
	  RSCV(struct rtp_row, rscv), .get = hpr_get_known,
	  .variation = REBUILT "While that is unknown it has no instance, or "
			       "during a path switch an empty one.",
	  .descr = "The way from the node to the far end." },
	{ TOPIC_COLUMN, "hprRtpTopic",
	  MIB_SYNTAX(MIB_TYPE_OCTETS, .range = "8", .name = "DisplayString",
		     .module = "SNMPv2-TC", .refined = true),
	  MIB_READ, FIELD(topic), HPR_ONCE_KNOWN("a setup has told it"),
	  .descr = "The class of service, filled up with blanks." },
	{ 9, "hprRtpState",
	  MIB_ENUM("rtpListening(1), rtpCalling(2), rtpConnected(3), "
		   "rtpPathSwitching(4), rtpDisconnecting(5), other(99)"),
	  MIB_READ, FIELD(state),
	  .variation = "It follows the packets. A search for a new path does "
		       "not show until one is tried, and a connection that has "
		       "ended stays rtpDisconnecting for a while.",
	  .descr =
		  "rtpListening stands for a call that awaits the node's answer." },
	{ UP_TIME_COLUMN, "hprRtpUpTime", &mib_ticks, MIB_READ, FIELD(up_time),
	  TICKS, HPR_ONCE_KNOWN("the setup has been seen"),
	  .descr = "The time since the setup." },
	{ LIVENESS_COLUMN, "hprRtpLivenessTimer", &mib_uint32, MIB_READ,
	  FIELD(liveness), TIMER,
	  .descr = "The silence after which an end asks after the other." },
	{ REQUEST_TIMER_COLUMN, "hprRtpShortReqTimer", &mib_uint32, MIB_READ,
	  FIELD(request_timer), TICKS, .get = hpr_get_known,
	  .variation = "It is the wait that ended in the latest timeout, and "
		       "has an instance after the first.",
	  .descr = "How long the node awaits an answer." },
	{ SWITCH_TIMER_COLUMN, "hprRtpPathSwTimer", &mib_uint32, MIB_READ,
	  FIELD(switch_timer), TIMER,
	  .descr = "How long the search for a new path may take." },
	{ LIVENESS_TIMEOUTS_COLUMN, "hprRtpLivenessTimeouts", &rtp_counter,
	  MIB_READ, FIELD(sent.liveness_timeouts), .get = hpr_get_known,
	  .variation = "It counts the node's bare requests for status after "
		       "such a silence, and has an instance once "
		       "hprRtpLivenessTimer has.",
	  .units = "liveness timeouts",
	  .descr = "How often hprRtpLivenessTimer ran out." },
	{ 15, "hprRtpShortReqTimeouts", &rtp_counter, MIB_READ,
	  FIELD(sent.request_timeouts),
	  .variation = "It counts the requests for status that the node "
		       "repeats for want of an answer.",
	  .units = "short request timeouts",
	  .descr = "How often hprRtpShortReqTimer ran out." },
	{ MAX_RATE_COLUMN, "hprRtpMaxSendRate", &mib_gauge32, MIB_READ,
	  FIELD(max_rate), RATE, .descr = "The most in any one second." },
	{ MIN_RATE_COLUMN, "hprRtpMinSendRate", &mib_gauge32, MIB_READ,
	  FIELD(min_rate), RATE,
	  .descr = "The least in any second in which the node sent at all." },
	{ RATE_COLUMN, "hprRtpCurSendRate", &mib_gauge32, MIB_READ, FIELD(rate),
	  RATE, .descr = "What it sent in the last whole second." },
	{ DELAY_COLUMN, "hprRtpSmRdTripDelay", &mib_gauge32, MIB_READ,
	  FIELD(delay), .units = "1/1000ths of a second", .get = hpr_get_known,
	  .variation =
		  "It is measured from the monitor, not from the node, and "
		  "has an instance after the first answer.",
	  .descr = "From the node's requests for status to their answers. "
		   "The newest weighs an eighth." },
	{ 20, "hprRtpSendPackets", &rtp_counter, MIB_READ, FIELD(sent.packets),
	  .units = "RTP packets",
	  .descr = "Packets from the node, with those that it sent again." },
	{ 21, "hprRtpRecvPackets", &rtp_counter, MIB_READ,
	  FIELD(received.packets), .units = "RTP packets",
	  .descr =
		  "Packets to the node, but for data that had passed before." },
	{ 22, "hprRtpSendBytes", &rtp_counter, MIB_READ, FIELD(sent.bytes),
	  .units = "bytes",
	  .descr = "The transport headers and data of hprRtpSendPackets." },
	{ 23, "hprRtpRecvBytes", &rtp_counter, MIB_READ, FIELD(received.bytes),
	  .units = "bytes",
	  .descr = "The transport headers and data of hprRtpRecvPackets." },
	{ 24, "hprRtpRetrPackets", &rtp_counter, MIB_READ,
	  FIELD(sent.retransmissions), .units = "RTP packets",
	  .descr =
		  "Packets from the node whose data it had gone past already." },
	{ 25, "hprRtpPacketsDiscarded", &rtp_counter, MIB_READ,
	  FIELD(received.discards),
	  .variation = "It counts only duplicates, and not those that the "
		       "node's last status showed it to lack.",
	  .units = "RTP packets",
	  .descr = "Packets that the node threw away." },
	{ 26, "hprRtpDetectGaps", &rtp_counter, MIB_READ, FIELD(received.gaps),
	  .units = "gaps",
	  .descr = "Holes in what goes to the node, whether the monitor sees "
		   "them or the node reports them. Each counts once." },
	{ 27, "hprRtpRateReqSends", &rtp_counter, MIB_READ,
	  FIELD(sent.rate_requests), .units = "rate requests",
	  .descr = "Packets from the node that ask how fast it may go." },
	{ 28, "hprRtpOkErrPathSws", &rtp_counter, MIB_READ,
	  FIELD(after_errors.successful), AFTER_ERRORS,
	  .units = "path switch attempts",
	  .descr = "Faults after which a new path was found." },
	{ 29, "hprRtpBadErrPathSws", &rtp_counter, MIB_READ,
	  FIELD(after_errors.failed), AFTER_ERRORS,
	  .units = "path switch attempts",
	  .descr = "Faults after which none was." },
	{ 30, "hprRtpOkOpPathSws", &rtp_counter, MIB_READ,
	  FIELD(on_demand.successful), ON_DEMAND, .units = "path switches",
	  .descr = "Commands after which a new path was found." },
	{ 31, "hprRtpBadOpPathSws", &rtp_counter, MIB_READ,
	  FIELD(on_demand.failed), ON_DEMAND, .units = "path switches",
	  .descr = "Commands after which none was." },
	{ 32, "hprRtpCounterDisconTime", &mib_timestamp, MIB_READ, FIELD(stamp),
	  .descr = "When the connection was first seen, or counting was since "
		   "switched." },
	{}
};

const struct mib_table hpr_rtp_table = {
	.name = "hprRtp",
	.parent = "hprRtp",
	.id = 2,
	.columns = rtp_columns,
	.row_size = sizeof(struct rtp_row),
	.fetch = fetch_connections,
	.groups = MIB_BIT(HPR_RTP_GROUP),
	.descr = "The connections that end in the node, from the moment when "
		 "its NCE and TCID are known.",
};

static int fetch_switches(const void *from, struct mib_window *window)
{
	const struct sorted *set = &hpr_served->history;
	struct status_row row = *(const struct status_row *)from;
	const struct hpr_switch key = { row.ends.nce, be64toh(row.ends.tcid),
					row.index };

	for (size_t i = sorted_seek(set, &key); i < set->count; i++) {
		const struct hpr_switch *record = set->items[i];

		row = (struct status_row){
			.ends = { .nce = record->nce,
				  .tcid = htobe64(record->tcid) },
			.index = record->index,
			.cause = record->cause,
			.result = record->successful ? RESULT_SUCCESSFUL :
						       RESULT_UNSUCCESSFUL,
			.began = record->began,
			.ended = record->ended,
		};
		describe_remote(&row.ends, STATUS_REMOTE_COLUMNS,
				&record->remote, record->has_remote_tcid,
				record->remote_tcid);
		row.ends.known |=
			hpr_known_if(row.cause, MIB_BIT(CAUSE_COLUMN));
		row.old.len =
			hpr_encode_rscv(&record->old_route, row.old.octets);
		row.new.len =
			hpr_encode_rscv(&record->new_route, row.new.octets);
		if (!mib_window_add(window, &row))
			break;
	}
	return 0;
}

#define STATUS(member) MIB_FIELD(struct status_row, member)
#define STATUS_RSCV(member)              \
	RSCV(struct status_row, member), \
		.variation = REBUILT "It is empty if that was not seen."

static const struct mib_column status_columns[] = {
	LOCAL_ENDS("hprRtpStatus"),
	{ 3, "hprRtpStatusIndex", MIB_UINT32("1..4294967295"), MIB_INDEX,
	  STATUS(index), .descr = "Numbers the switches of all connections." },
	{ 4, "hprRtpStatusStartTime", &mib_date_and_time, MIB_READ,
	  STATUS(began),
	  .variation = "The search for the path came earlier, and is not seen.",
	  .descr = "When an end first tried the new path." },
	{ 5, "hprRtpStatusEndTime", &mib_date_and_time, MIB_READ, STATUS(ended),
	  .descr = "When the other answered there, or time ran out." },
	REMOTE_ENDS("hprRtpStatus", STATUS_REMOTE_COLUMNS),
	{ 9, "hprRtpStatusNewRscv", RSCV_SYNTAX, MIB_READ, STATUS_RSCV(new),
	  .descr =
		  "The way to the far end afterwards, or the last one tried." },
	{ 10, "hprRtpStatusOldRscv", RSCV_SYNTAX, MIB_READ, STATUS_RSCV(old),
	  .descr = "The way to the far end before." },
	{ CAUSE_COLUMN, "hprRtpStatusCause",
	  MIB_ENUM("other(1), rtpConnFail(2), locLinkFail(3), remLinkFail(4), "
		   "operRequest(5)"),
	  MIB_READ, STATUS(cause), .get = hpr_get_known,
	  .variation =
		  "It is inferred from the old path: locLinkFail if its "
		  "link was seen to fail, rtpConnFail if requests for "
		  "status went unanswered, and operRequest if the node had "
		  "an answer within the last second. With none of these it "
		  "has no instance.",
	  .descr = "What made an end look for a new path." },
	{ 12, "hprRtpStatusLastAttemptResult",
	  MIB_ENUM(
		  "successful(1), initiatorMoving(2), directorySearchFailed(3), "
		  "rscvCalculationFailed(4), negativeRouteSetupReply(5), "
		  "backoutRouteSetupReply(6), timeoutDuringFirstAttempt(7), "
		  "otherUnsuccessful(8)"),
	  MIB_READ, STATUS(result),
	  .variation =
		  "Every failure is otherUnsuccessful. A switch that finds "
		  "no path to try sends nothing, and has no row.",
	  .descr = "Whether the other end answered." },
	{}
};

const struct mib_table hpr_status_table = {
	.name = "hprRtpStatus",
	.parent = "hprRtp",
	.id = 3,
	.columns = status_columns,
	.row_size = sizeof(struct status_row),
	.fetch = fetch_switches,
	.groups = MIB_BIT(HPR_RTP_GROUP),
	.descr = "The latest path switches. They outlast their connections.",
};

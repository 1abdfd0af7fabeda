// SPDX-License-Identifier: GPL-2.0
/* mplsTunnelHopTable: the routes that managers plan. */
#include "agent/mib/kernel/record.h"
#include "agent/mib/te/te.h"

#define ADDRESS 5
#define EXPLICIT 2

struct hop {
	uint32_t list, option, index;
	uint8_t address_type;
	struct LER_OCTETS(32) address;
	uint32_t prefix_len;
	uint8_t as_number[4], unnumbered[4];
	struct ler_lsp_id lsp_id;
	uint8_t type;
	bool include;
	struct ler_descr option_name;
	uint8_t computation, status, storage;
};

static int fetch_hops(const void *from, struct mib_window *window)
{
	return record_fetch(&te_hop_table, RECORD_TUNNEL_HOP, from, window);
}

static int check_hop(const struct mib_change *change)
{
	const struct hop *hop = change->row;

	if (hop->address_type <= INET_IPV6 &&
	    hop->address.len != inet_type_len(hop->address_type))
		return mib_refuse(change, ADDRESS, MIB_INCONSISTENT_VALUE,
				  "the hop is not an address of its type");
	return MIB_OK;
}

static int write_hop(const struct mib_change *change)
{
	return record_write(change, RECORD_TUNNEL_HOP);
}

const struct mib_syntax te_path_index = MPLS_CONVENTION(
	"MplsPathIndex", MIB_TYPE_UNSIGNED, .range = "1..4294967295");
const struct mib_syntax te_hop_address_type =
	MPLS_CONVENTION("TeHopAddressType", MIB_TYPE_INTEGER,
			.names = "unknown(0), ipv4(1), ipv6(2), asnumber(3), "
				 "unnum(4), lspid(5)");
const struct mib_syntax te_hop_address =
	MPLS_CONVENTION("TeHopAddress", MIB_TYPE_OCTETS, .range = "0..32");
const struct mib_syntax te_hop_as_number =
	MPLS_CONVENTION("TeHopAddressAS", MIB_TYPE_OCTETS, .range = "4");
const struct mib_syntax te_hop_unnumbered =
	MPLS_CONVENTION("TeHopAddressUnnum", MIB_TYPE_OCTETS, .range = "4");
const struct mib_syntax te_prefix_length = {
	.type = MIB_TYPE_UNSIGNED,
	.range = "0..2040",
	.name = "InetAddressPrefixLength",
	.module = "INET-ADDRESS-MIB",
};

#define FIELD(member) MIB_FIELD(struct hop, member)
#define OCTETS(member) MIB_LER_OCTETS(struct hop, member)

static const struct mib_column columns[] = {
	{ 1, "mplsTunnelHopListIndex", &te_path_index, MIB_INDEX, FIELD(list),
	  .descr = "The list, as a tunnel names it." },
	{ 2, "mplsTunnelHopPathOptionIndex", &te_path_index, MIB_INDEX,
	  FIELD(option), .descr = "One of the list's alternative routes." },
	{ 3, "mplsTunnelHopIndex", &te_path_index, MIB_INDEX, FIELD(index),
	  .descr = "The hop's place in that route." },
	{ 4, "mplsTunnelHopAddrType", &te_hop_address_type, MIB_WRITE,
	  FIELD(address_type), .defval = "ipv4",
	  .descr = "How the hop is named." },
	{ ADDRESS, "mplsTunnelHopIpAddr", &te_hop_address, MIB_WRITE,
	  OCTETS(address), .defval = TE_ANY_IPV4, .descr = "Its address." },
	{ 6, "mplsTunnelHopIpPrefixLen", &te_prefix_length, MIB_WRITE,
	  FIELD(prefix_len), .defval = "32",
	  .descr = "How much of the address counts." },
	{ 7, "mplsTunnelHopAsNumber", &te_hop_as_number, MIB_WRITE,
	  FIELD(as_number), .descr = "Its autonomous system." },
	{ 8, "mplsTunnelHopAddrUnnum", &te_hop_unnumbered, MIB_WRITE,
	  FIELD(unnumbered),
	  .descr = "Its interface, if that has no address." },
	{ 9, "mplsTunnelHopLspId", &mpls_lsp_id, MIB_WRITE, OCTETS(lsp_id),
	  .descr = "The path that serves as the hop." },
	{ 10, "mplsTunnelHopType", TE_HOP_TYPE, MIB_WRITE, FIELD(type),
	  .descr = "Whether other routers may come before it." },
	{ 11, "mplsTunnelHopInclude", &mib_truth_value, MIB_WRITE,
	  FIELD(include), .defval = "true",
	  .descr = "False for a hop to keep away from." },
	{ 12, "mplsTunnelHopPathOptionName", &mib_admin_string, MIB_WRITE,
	  OCTETS(option_name), .descr = "A name for the route." },
	{ 13, "mplsTunnelHopEntryPathComp", MIB_ENUM("dynamic(1), explicit(2)"),
	  MIB_WRITE, FIELD(computation),
	  .descr = "Whether the route is given whole." },
	{ 14, "mplsTunnelHopRowStatus", &mib_row_status, MIB_WRITE,
	  FIELD(status),
	  .descr = "No column is required. While the row is active, only "
		   "its storage type can change." },
	{ 15, "mplsTunnelHopStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(storage), .defval = "volatile", .descr = MPLS_STORAGE_DESCR },
	{}
};

static const struct hop defaults = {
	.address_type = INET_IPV4,
	.address.len = 4,
	.prefix_len = 32,
	.lsp_id.len = 2,
	.type = TE_STRICT,
	.include = true,
	.computation = EXPLICIT,
	.storage = MIB_VOLATILE,
};

const struct mib_table te_hop_table = {
	.name = "mplsTunnelHop",
	.parent = "mplsTeObjects",
	.id = 4,
	.columns = columns,
	.row_size = sizeof(struct hop),
	.fetch = fetch_hops,
	.defaults = &defaults,
	.check = check_hop,
	.write = write_hop,
	.store = &kernel_store,
	.groups = MIB_BIT(TE_SIGNALED_GROUP),
	.descr = "The routes that tunnels are planned to take. The rows "
		 "are kept for managers: packets follow the "
		 "cross-connects.",
};

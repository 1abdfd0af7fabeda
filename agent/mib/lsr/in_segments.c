// SPDX-License-Identifier: GPL-2.0
/* mplsInSegmentTable, with its map table. */
#include <string.h>

#include "agent/mib/kernel/links.h"
#include "agent/mib/kernel/record.h"
#include "agent/mib/lsr/cache.h"

enum {
	INTERFACE = 2,
	LABEL,
	FAMILY = 6,
	STATUS = 10,
	STORAGE,
};

#define FIELD(member) MIB_FIELD(struct in_segment, member)

/* What a record holds. The interface is there by name. */
static const struct mib_column stored[] = {
	{ INTERFACE, "dev", &mib_octets, MIB_WRITE,
	  MIB_STRING(struct in_segment, dev) },
	{ LABEL, "label", &mib_uint32, MIB_WRITE, FIELD(label) },
	{ FAMILY, "family", &mib_uint32, MIB_WRITE, FIELD(family) },
	{ STATUS, "status", &mib_uint32, MIB_WRITE, FIELD(status) },
	{}
};

bool in_segment_parse(const struct ler_record_row *record,
		      struct in_segment *segment)
{
	if (record->kind != RECORD_IN_SEGMENT ||
	    record->key.len > LER_INDEX_LEN_MAX)
		return false;
	*segment = (struct in_segment){
		.index.len = record->key.len,
		.owner = LER_OWNER_SNMP,
		.storage = record_is_stored(record) ? LER_STORAGE_NON_VOLATILE :
						      LER_STORAGE_VOLATILE,
	};
	memcpy(segment->index.octets, record->key.octets, record->key.len);
	return record_unpack(&record->value, stored, UINT64_MAX, segment) &&
	       !ler_index_is_none(&segment->index) &&
	       segment->label <= LER_LABEL_MAX &&
	       segment->family <= INET_IPV6 &&
	       (segment->status == MIB_ACTIVE ||
		segment->status == MIB_NOT_IN_SERVICE);
}

static bool offer_route(const struct route *route, uint32_t hop,
			struct mib_window *window)
{
	return mib_window_add(window,
			      &(struct in_segment){
				      .index = foreign_index(route->label, 0),
				      .label = route->label,
				      .owner = foreign_owner(route),
				      .status = MIB_ACTIVE,
				      .storage = LER_STORAGE_VOLATILE,
			      });
}

static int fetch_segments(const void *from, struct mib_window *window)
{
	const struct sorted *set = cache_in_segments(IN_BY_INDEX);
	int ret = cache_load_in_segments();

	for (size_t at = sorted_seek(set, from); !ret && at < set->count;
	     at++) {
		struct in_segment segment =
			*(struct in_segment *)set->items[at];
		const struct link *link = link_by_name(segment.dev);

		segment.ifindex = link ? link->ifindex : 0;
		if (!mib_window_add(window, &segment))
			break;
	}
	foreign_fetch(from, window, offer_route);
	return ret;
}

/* 0 would say that it is for all interfaces. */
static bool get_interface(const void *row, const struct mib_column *column,
			  struct mib_value *value)
{
	const struct in_segment *segment = row;

	value->number = segment->ifindex;
	return segment->ifindex || !segment->dev[0];
}

static int set_interface(void *row, const struct mib_column *column,
			 const struct mib_value *value)
{
	struct in_segment *segment = row;

	segment->ifindex = value->number;
	link_name(segment->ifindex, segment->dev);
	return MIB_OK;
}

static bool get_xc(const void *row, const struct mib_column *column,
		   struct mib_value *value)
{
	const struct ler_index *index = row;
	const struct cached_xc *cached_xc;

	if (!foreign_is_index(index)) {
		if (cache_load())
			return false;
		cached_xc = cache_next_cached_xc(XC_BY_IN, index, NULL);
		index = cached_xc ? &cached_xc->key.index : NULL;
	}
	mib_value_set_octets(value, index ? index->octets : (const uint8_t *)"",
			     index ? index->len : 1);
	return true;
}

static int check_segment(const struct mib_change *change)
{
	const struct in_segment *segment = change->row, *old = change->old;
	int error = foreign_guard(change, &segment->index);
	uint32_t limit;

	if (error)
		return error;
	if (segment->ifindex && !segment->dev[0])
		return mib_refuse(change, INTERFACE, MIB_INCONSISTENT_VALUE,
				  "there is no interface %u", segment->ifindex);
	if (segment->status != MIB_ACTIVE || (old && old->status == MIB_ACTIVE))
		return MIB_OK;

	limit = route_label_limit();
	if (segment->label >= limit)
		return mib_refuse(
			change, LABEL, MIB_INCONSISTENT_VALUE,
			"label %u needs mpls_router, with net.mpls.platform_labels above it rather than %u",
			segment->label, limit);
	if (route_is_foreign(route_find(segment->label)))
		return mib_refuse(change, LABEL, MIB_INCONSISTENT_VALUE,
				  "label %u has a route of another program's",
				  segment->label);
	return MIB_OK;
}

static int write_segment(const struct mib_change *change)
{
	const struct in_segment *segment = change->row ?: change->old;
	struct ler_record_row record = { RECORD_IN_SEGMENT,
					 .key.len = segment->index.len };

	memcpy(record.key.octets, segment->index.octets, record.key.len);
	if (change->row) {
		record_begin(&record.value, segment->storage);
		record_pack(&record.value, stored, UINT64_MAX, segment);
	}
	return foreign_guard(change, &segment->index) ?:
		       record_change(change, &record);
}

static const struct mib_syntax address_family = {
	.type = MIB_TYPE_INTEGER,
	.names = "other(0), ipV4(1), ipV6(2)",
	.name = "AddressFamilyNumbers",
	.module = "IANA-ADDRESS-FAMILY-NUMBERS-MIB",
};

static const struct mib_column columns[] = {
	{ 1, "mplsInSegmentIndex", LSR_KEY(struct in_segment, index),
	  .descr = "The name of the segment." },
	{ INTERFACE, "mplsInSegmentInterface", &mib_ifindex_or_zero, MIB_WRITE,
	  .get = get_interface, .set = set_interface,
	  .descr = "The interface that the label is expected on, or 0 for "
		   "any. The segment is bound to its name. While no "
		   "interface has that name, the label is not switched "
		   "and this column is absent.",
	  .variation = "Linux has one label space. A label can be in "
		       "one active segment only, and is taken on every "
		       "interface that has MPLS input enabled." },
	{ LABEL, "mplsInSegmentLabel", &mpls_label, MIB_WRITE | MIB_REQUIRED,
	  FIELD(label), .accepts = "16..1048575",
	  .descr = "The top label of arriving packets.",
	  .variation = "From 16 up to mplsInterfaceLabelMaxIn." },
	{ 4, "mplsInSegmentLabelPtr", LSR_LABEL_POINTER },
	{ 5, "mplsInSegmentNPop", MIB_INT32("1..2147483647"), MIB_WRITE,
	  .constant = 1, .defval = "1",
	  .descr = "Always 1: AF_MPLS takes one label off at a time.",
	  .variation = "Takes 1." },
	{ FAMILY, "mplsInSegmentAddrFamily", &address_family, MIB_WRITE,
	  FIELD(family), .defval = "other",
	  .descr = "What the label is expected to carry.",
	  .variation = "Takes other, ipV4 and ipV6, and has no effect: "
		       "AF_MPLS goes by the version in the packet." },
	{ 7, "mplsInSegmentXCIndex", &lsr_index, MIB_READ, .get = get_xc,
	  .descr = "The cross-connect that uses the segment, or the octet "
		   "0." },
	{ 8, "mplsInSegmentOwner", &mpls_owner, MIB_READ, FIELD(owner),
	  .descr = "snmp for a row made here, ldp for a route of FRR's "
		   "ldpd, and other for one of ip or any other daemon." },
	{ 9, "mplsInSegmentTrafficParamPtr", LSR_TRAFFIC_POINTER },
	{ STATUS, "mplsInSegmentRowStatus", &mib_row_status, MIB_WRITE,
	  FIELD(status),
	  .descr = "A segment needs a label. While it is active, only its "
		   "storage type can change.",
	  .variation = "Rows that show another program's route cannot "
		       "be written." },
	{ STORAGE, "mplsInSegmentStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(storage), .defval = "volatile", .descr = MPLS_STORAGE_DESCR },
	{}
};

const struct mib_table lsr_in_table = {
	.name = "mplsInSegment",
	.parent = "mplsLsrObjects",
	.id = 4,
	.columns = columns,
	.row_size = sizeof(struct in_segment),
	.fetch = fetch_segments,
	.defaults =
		&(const struct in_segment){ .owner = LER_OWNER_SNMP,
					    .storage = LER_STORAGE_VOLATILE },
	.check = check_segment,
	.write = write_segment,
	.store = &kernel_store,
	.groups = MIB_BIT(LSR_IN_SEGMENT_GROUP),
	.descr = "Incoming labels. One that a cross-connect leads on "
		 "from is a route of AF_MPLS, and every such route has "
		 "a row.",
};

struct map_row {
	uint32_t ifindex, label;
	struct mib_oid pointer;
	struct ler_index index;
};

static bool offer_map(struct mib_window *window, uint32_t ifindex,
		      uint32_t label, struct ler_index index)
{
	return mib_window_add(
		window,
		&(struct map_row){ ifindex, label, { .len = 2 }, index });
}

/* The active segment with the lowest label from @label on, or NULL. */
static const struct in_segment *first_on(const char *dev, uint32_t label)
{
	const struct sorted *set = cache_in_segments(IN_BY_INTERFACE);
	struct in_segment key = { .label = label };

	snprintf(key.dev, sizeof(key.dev), "%s", dev);
	for (size_t at = sorted_seek(set, &key); at < set->count; at++) {
		const struct in_segment *segment = set->items[at];

		if (strcmp(segment->dev, dev) != 0)
			break;
		if (segment->status == MIB_ACTIVE)
			return segment;
	}
	return NULL;
}

/* A rename may have left some of them under an alternative name. */
static const struct in_segment *first_of(const struct link *link,
					 uint32_t label)
{
	const struct in_segment *first = NULL;
	const char *name;

	for (size_t n = 0; (name = link_nth_name(link, n)); n++) {
		const struct in_segment *segment = first_on(name, label);

		if (segment && (!first || segment->label < first->label))
			first = segment;
	}
	return first;
}

/* Returns whether more are wanted. */
static bool offer_interface(const struct map_row *from, const struct link *link,
			    struct mib_window *window)
{
	uint32_t label = link->ifindex == from->ifindex ? from->label : 0;
	const struct in_segment *segment;

	for (; (segment = first_of(link, label)); label = segment->label + 1)
		if (!offer_map(window, link->ifindex, segment->label,
			       segment->index))
			return false;
	return true;
}

static int fetch_map(const void *key, struct mib_window *window)
{
	const struct map_row *from = key;
	const struct route *route = from->ifindex ? NULL :
						    route_from(from->label);
	const struct link *link = link_from(from->ifindex);
	int ret = cache_load_in_segments();
	bool wanted = from->ifindex ||
		      offer_interface(from, &(struct link){}, window);

	for (; route; route = route_from(route->label + 1))
		if (route_is_foreign(route) &&
		    !offer_map(window, 0, route->label,
			       foreign_index(route->label, 0)))
			return ret;
	while (wanted && link && offer_interface(from, link, window))
		link = link_from(link->ifindex + 1);
	return ret;
}

static const struct mib_column map_columns[] = {
	{ 1, "mplsInSegmentMapInterface", &mib_ifindex_or_zero, MIB_INDEX,
	  MIB_FIELD(struct map_row, ifindex),
	  .descr = "The segment's interface, or 0." },
	{ 2, "mplsInSegmentMapLabel", &mpls_label, MIB_INDEX,
	  MIB_FIELD(struct map_row, label), .descr = "The segment's label." },
	{ 3, "mplsInSegmentMapLabelPtrIndex", &mib_row_pointer, MIB_INDEX,
	  MIB_FIELD(struct map_row, pointer),
	  .descr = "Always zeroDotZero, which in an index is 2.0.0." },
	{ 4, "mplsInSegmentMapIndex", &lsr_index, MIB_READ,
	  MIB_LER_OCTETS(struct map_row, index), .descr = "The segment." },
	{}
};

const struct mib_table lsr_in_map_table = {
	.name = "mplsInSegmentMap",
	.parent = "mplsLsrObjects",
	.id = 14,
	.columns = map_columns,
	.row_size = sizeof(struct map_row),
	.fetch = fetch_map,
	.groups = MIB_BIT(LSR_IN_SEGMENT_GROUP),
	.descr = "Finds an active in-segment by its interface and "
		 "label.",
};

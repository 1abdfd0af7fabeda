// SPDX-License-Identifier: GPL-2.0
/*
 * flowDataPackageTable: the flow table under a list of attributes. There is no
 * end to such lists, so GETNEXT keeps to the one that it was given.
 */
#include "agent/mib/meter/meter.h"

static bool is_valid(const struct meter_flow *row)
{
	for (size_t i = 0; i < row->selector_len; i++) {
		const struct rtfm_attr *attr = rtfm_attr(row->selector[i]);

		if (!attr || !(attr->flags & RTFM_IN_FLOW))
			return false;
	}
	return true;
}

static int fetch_packages(const void *from, struct mib_window *window)
{
	return is_valid(from) ? meter_flow_fetch(from, 0, false, window) : 0;
}

static int get_package(void *row)
{
	return is_valid(row) ? meter_flow_get(row) : -ENOENT;
}

static bool get_data(const void *data, const struct mib_column *column,
		     struct mib_value *value)
{
	struct package_value values[PACKAGE_VALUES_MAX];
	const struct meter_flow *row = data;

	_Static_assert(PACKAGE_LEN_MAX <= MIB_OCTETS_MAX, "a package must fit");
	for (size_t i = 0; i < row->selector_len; i++)
		meter_flow_value(row, rtfm_attr(row->selector[i]), &values[i]);
	value->len = package_encode(value->octets, values, row->selector_len);
	return true;
}

#define FLOW(member) MIB_FIELD(struct meter_flow, member)

static const struct mib_column columns[] = {
	{ 1, "flowPackageSelector", MIB_OCTETS("1..64"), MIB_INDEX,
	  MIB_BYTES(struct meter_flow, selector, selector_len),
	  .descr =
		  "The numbers of 1 to 64 attributes, an octet each. ler's own attributes, from 200, can be among them." },
	{ 2, "flowPackageRuleSet", MIB_INT32("1..255"), MIB_INDEX,
	  FLOW(flow.ruleset), .descr = "As flowDataRuleSet." },
	{ 3, "flowPackageTime", &meter_time_filter, MIB_INDEX, FLOW(mark),
	  .descr = "As flowDataTimeMark." },
	{ 4, "flowPackageIndex", METER_INDEX, MIB_INDEX, FLOW(flow.index),
	  .descr = "As flowDataIndex." },
	{ 5, "flowPackageData", &mib_octets, MIB_READ, .get = get_data,
	  .descr =
		  "A BER sequence of the selected attributes, with the types that they have in flowDataTable. One that the flow lacks is 0 or an empty string.",
	  .variation =
		  "A selector has at most 64 attributes. GETNEXT stays with the selector that it names, and finds nothing without one." },
	{}
};

const struct mib_table meter_package_table = {
	.name = "flowDataPackage",
	.parent = "flowData",
	.id = 3,
	.columns = columns,
	.row_size = sizeof(struct meter_flow),
	.fetch = fetch_packages,
	.get = get_package,
	.descr =
		"The flows, each as one value that holds the attributes which a reader asks for.",
	.groups = MIB_BIT(METER_PACKAGE_GROUP),
};

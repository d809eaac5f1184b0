/* The root attributes that tell graphbatch's files apart. */
#ifndef GB_STORE_FORMATS_H
#define GB_STORE_FORMATS_H

#define GB_GRAPH_FORMAT "graphbatch-graph"
#define GB_RESULT_FORMAT "graphbatch-result"
enum { GB_GRAPH_FORMAT_VERSION = 1, GB_RESULT_FORMAT_VERSION = 1 };

#endif

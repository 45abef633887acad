/**
 * Copies finalised blocks into the SQL tables that users query. It reads the state store and writes those tables,
 * behind consensus and never in its way.
 */
package io.galata.node.sql;

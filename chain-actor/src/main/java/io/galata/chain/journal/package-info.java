/**
 * The chain actor, which appends each finalised block to the journal in Postgres before anyone hears of it, and the
 * repair of a journal that has lost blocks. It drives {@code block} and {@code store}, and keeps their slow work off
 * the actor's thread.
 */
package io.galata.chain.journal;

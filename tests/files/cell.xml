<?xml version="1.0" encoding="ISO-8859-1"?>
<Automata name="cell">
  <Automaton name="Zelle|ä" type="Plant">
    <Events><Event id="7" label="land.0"/><Event id="0" label="up" controllable="false"/></Events>
    <States><State id="a" name="low" initial="true"/><State id="b" name="high"/><State id="c" forbidden="true"/></States>
    <Transitions>
      <Transition source="a" dest="a" event="7"/>
      <Transition source="a" dest="b" event="0"/>
      <Transition source="b" dest="c" event="0"/>
    </Transitions>
  </Automaton>
</Automata>

<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no-cooling">
      <or>
        <atleast min="2">
          <basic-event name="pump-a"/>
          <basic-event name="pump-b"/>
          <basic-event name="pump-c"/>
        </atleast>
        <and>
          <basic-event name="mains"/>
          <basic-event name="diesel"/>
        </and>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="pump-a"><float value="1e-3"/></define-basic-event>
    <define-basic-event name="pump-b"><float value="1e-3"/></define-basic-event>
    <define-basic-event name="pump-c"><float value="2e-3"/></define-basic-event>
    <define-basic-event name="mains"><float value="1e-4"/></define-basic-event>
    <define-basic-event name="diesel"><float value="0.03"/></define-basic-event>
  </model-data>
</opsa-mef>

"""Made-up statements, in the layouts that the broker, the exchange and the regulator use."""

FLEX = """\
<FlexQueryResponse queryName="daily" type="AF"><FlexStatements count="1">
<FlexStatement accountId="U1" fromDate="20231214" toDate="20231214">
<Trades>
<Order assetCategory="FUT" symbol="VXH4" quantity="-3" tradePrice="15.1" dateTime="20231214;092301"/>
<Trade assetCategory="FUT" symbol="VXH4" underlyingSymbol="VIX" expiry="20240320" dateTime="20231214;092301"
       quantity="-3" tradePrice="15.1" ibExecID="x.01" tradeID="11" levelOfDetail="EXECUTION"/>
<Trade assetCategory="STK" symbol="IBM" dateTime="20231214;092301" quantity="1" tradePrice="1" ibExecID="y"/>
<Trade assetCategory="FUT" symbol="VXH4" quantity="3" transactionType="TradeCancel" origTradeID="11"/>
</Trades>
<OpenPositions>
<OpenPosition assetCategory="FUT" symbol="VXMH4" underlyingSymbol="VIX" expiry="20240320" position="-7"
              reportDate="20231214" levelOfDetail="SUMMARY"/>
<OpenPosition assetCategory="FUT" symbol="VXMH4" position="-7" levelOfDetail="LOT"/>
<OpenPosition assetCategory="FUT" underlyingSymbol="VIX" expiry="20231227" position="2"/>
</OpenPositions>
</FlexStatement></FlexStatements></FlexQueryResponse>
"""

ACTIVITY = """\
Statement,Header,Field Name,Field Value
Statement,Data,Period,"August 3, 2026 - August 4, 2026"
Account Information,Data,Account,U1 (Individual)
Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult
Open Positions,Data,Summary,Futures,USD,VXX6,"-1,020",1000
Open Positions,Data,Lot,Futures,USD,VXX6,"-1,020",
Open Positions,Total,,Futures,USD,,,
Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Code
Trades,Data,Order,Futures,USD,VXX6,"2026-08-04, 07:01:59","-1,020",18.1575,O;P
Trades,Data,Order,Futures,USD,VXZ6,"2026-08-04, 07:05:00",1,18.15,O
Trades,Data,Order,Futures,USD,VXZ6,"2026-08-04, 07:05:00",1,18.15,O
Trades,Data,Order,Futures,USD,VXZ6,"2026-08-04, 07:05:00",-1,18.15,Ca
Trades,SubTotal,,Futures,USD,VXX6,,"-1,020",,
Trades,Data,Order,Equity and Index Options,USD,VIX C20,"2026-08-04, 07:01:59",1,1,O
Financial Instrument Information,Header,Asset Category,Symbol,Underlying,Expiry
Financial Instrument Information,Data,Futures,VXX6,VIX,2026-11-18
"""

HISTORY = """\
A disclaimer, of some length.
Trade Date,Futures,Open,High,Low,Close,Settle,Change,Total Volume,EFP,Open Interest
01/02/2025,H (Mar 2025),0.00,0.00,0.00,0.00,0.00,0.00,0,0,0
01/03/2025,H (Mar 2025),1,1,1,1,17.5,0,1,0,1
"""

RECORDS = """\
RP123  00000000AB1220261028E  VA   202612          00002000000005              A
RP123  00000000AB1220261028E  1170E20261124        00000000000300
"""
